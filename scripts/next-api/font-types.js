const union = (values) => values.map((it) => JSON.stringify(it)).join("|") || "never";

/** One line for all the families that offer the same weights, styles, subsets and axes. */
export function fontTypes(families) {
  const sets = [];
  const nameOf = (values) =>
    `S${sets.includes(union(values)) ? sets.indexOf(union(values)) : sets.push(union(values)) - 1}`;
  const groups = Map.groupBy(Object.entries(families), ([, { weights, styles, subsets, axes = [] }]) =>
    [weights, styles, subsets, axes.map(({ tag }) => tag).filter((tag) => tag !== "wght")].map(nameOf).join(),
  );
  const lines = [...groups].map(
    ([offer, members]) => `export const ${members.map(([family]) => `${family.replaceAll(" ", "_")}:F<${offer}>`)};`,
  );
  return `// Written by scripts/next-api/record.js. Do not edit it.
declare module "next/font/google" {
import type { GoogleFont as F } from "next/font";
${sets.map((text, index) => `type S${index}=${text};`).join("\n")}
${lines.join("\n")}
export {};
}
`;
}
