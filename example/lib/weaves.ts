export interface Weave {
  slug: string;
  name: string;
  about: string;
  warp: string;
  weft: string;
  /** One repeat of the cloth, row by row. At an "x" the warp lies on top. */
  draft: string[];
}

export const WEAVES: Weave[] = [
  {
    slug: "plain",
    name: "Plain weave",
    about: "Over one, under one. The firmest cloth that a loom can make.",
    warp: "#a8442c",
    weft: "#f0d9b5",
    draft: ["x.", ".x"],
  },
  {
    slug: "twill",
    name: "Twill",
    about: "Each row steps aside by one thread, which draws the diagonal of denim.",
    warp: "#24406b",
    weft: "#dfe6ee",
    draft: ["xx..", ".xx.", "..xx", "x..x"],
  },
  {
    slug: "herringbone",
    name: "Herringbone",
    about: "A twill that turns back on itself, with a clean break at each turn.",
    warp: "#3f4a3a",
    weft: "#d9d2b0",
    draft: ["xx..x..x", ".xx...xx", "..xx.xx.", "x..xxx.."],
  },
  {
    slug: "basket",
    name: "Basket weave",
    about: "Plain weave with the threads in pairs: softer, and quick to make.",
    warp: "#c48a22",
    weft: "#f7ecd0",
    draft: ["xx..", "xx..", "..xx", "..xx"],
  },
  {
    slug: "satin",
    name: "Satin",
    about: "Long floats with scattered ties, so that the light meets no diagonal.",
    warp: "#6b2d4f",
    weft: "#e9c4d4",
    draft: [".xxxx", "xx.xx", "xxxx.", "x.xxx", "xxx.x"],
  },
  {
    slug: "diamond",
    name: "Diamond twill",
    about: "A twill that turns in both directions, and closes into eyes.",
    warp: "#1f5c5a",
    weft: "#e4efe4",
    draft: ["xx...x", ".xx.xx", "..xxx.", "x..x..", "..xxx.", ".xx.xx"],
  },
];

export const findWeave = (slug: string): Weave | undefined => WEAVES.find((weave) => weave.slug === slug);
