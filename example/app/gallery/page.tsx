import type { Metadata } from "next";
import Link from "next/link";
import type { ReactNode } from "react";
import { Swatch } from "../../lib/swatch";
import { WEAVES } from "../../lib/weaves";

export const metadata: Metadata = { title: "Gallery" };

export default function Gallery(): ReactNode {
  return (
    <>
      <h1>Gallery</h1>
      <ul className="cards">
        {WEAVES.map((weave) => (
          <li key={weave.slug}>
            <Link href={`/gallery/${weave.slug}`} scroll={false}>
              <Swatch weave={weave} threads={24} />
              <h2>{weave.name}</h2>
            </Link>
          </li>
        ))}
      </ul>
    </>
  );
}
