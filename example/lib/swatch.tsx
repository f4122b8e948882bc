import { type ReactNode, useId } from "react";
import type { Weave } from "./weaves";

/** Draws a piece of cloth that is `threads` wide. */
export function Swatch({ weave, threads }: { weave: Weave; threads: number }): ReactNode {
  const id = useId();
  const { draft, warp, weft } = weave;
  const stitches = (mark: string, draw: (x: number, y: number) => string): string =>
    draft.flatMap((row, y) => Array.from(row, (cell, x) => (cell === mark ? draw(x, y) : ""))).join("");
  return (
    <svg className="swatch" viewBox={`0 0 ${threads} ${threads * 0.75}`} role="img" aria-label={weave.name}>
      <pattern id={id} width={draft[0]?.length} height={draft.length} patternUnits="userSpaceOnUse">
        <path fill={weft} d={stitches(".", (x, y) => `M${x} ${y + 0.06}h1v.88h-1z`)} />
        <path fill={warp} d={stitches("x", (x, y) => `M${x + 0.06} ${y}h.88v1h-.88z`)} />
      </pattern>
      <rect width="100%" height="100%" fill={warp} opacity="0.55" />
      <rect width="100%" height="100%" fill={`url(#${id})`} />
    </svg>
  );
}
