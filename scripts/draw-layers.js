// Writes the picture of the layers into docs/architecture.md.
import { readFileSync, writeFileSync } from "node:fs";
import { drawLayers } from "./layers.js";

const document = new URL("../docs/architecture.md", import.meta.url);
writeFileSync(
  document,
  readFileSync(document, "utf8").replace(/(?<=## Layers[^]*?```text\n)[^`]*(?=\n```)/, drawLayers),
);
