import Link from "next/link";
import type { ReactNode } from "react";
import { Swatch } from "../lib/swatch";
import { WEAVES } from "../lib/weaves";

const ROOMS = [
  {
    href: "/gallery",
    name: "Gallery",
    about: "Each cloth opens in a modal with a URL of its own. Reload it to get the full page.",
  },
  {
    href: "/guestbook",
    name: "Guestbook",
    about: "A cached page over D1. A server action adds a note and revalidates it everywhere.",
  },
  { href: "/studio", name: "Studio", about: "Rendered for each visitor, behind a proxy that asks for a name first." },
];

export default function Home(): ReactNode {
  return (
    <>
      <section className="hero">
        <div>
          <h1>Cloth that does not fray</h1>
          <p>
            A selvage is the edge that a loom gives a cloth so that it holds together. This one holds a Next.js app
            together at the edge of the network.
          </p>
          <Link href="/gallery" className="button">
            See the weaves
          </Link>
        </div>
        <Swatch weave={WEAVES[1]!} threads={28} />
      </section>
      <ul className="cards">
        {ROOMS.map(({ href, name, about }) => (
          <li key={href}>
            <Link href={href}>
              <h2>{name}</h2>
              <p>{about}</p>
            </Link>
          </li>
        ))}
      </ul>
    </>
  );
}
