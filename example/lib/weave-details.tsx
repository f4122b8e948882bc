import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { Swatch } from "./swatch";
import { findWeave } from "./weaves";

export function WeaveDetails({ slug }: { slug: string }): ReactNode {
  const weave = findWeave(slug) ?? notFound();
  return (
    <article className="details">
      <Swatch weave={weave} threads={32} />
      <h1>{weave.name}</h1>
      <p>{weave.about}</p>
    </article>
  );
}
