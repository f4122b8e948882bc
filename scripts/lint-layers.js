// An oxlint plugin that holds the order of scripts/layers.js, for types and lazy imports too.
import { dirname, join, relative, sep } from "node:path";
import { refuseImport } from "./layers.js";

const fromRoot = (path) => relative(dirname(import.meta.dirname), path).replaceAll(sep, "/");

function create(context) {
  function check(node) {
    const source = node.source?.value;
    if (typeof source !== "string" || !source.startsWith(".")) return;
    const message = refuseImport(fromRoot(context.filename), fromRoot(join(dirname(context.filename), source)));
    if (message) context.report({ node, message });
  }
  const kinds = [
    "ImportDeclaration",
    "ImportExpression",
    "TSImportType",
    "ExportNamedDeclaration",
    "ExportAllDeclaration",
  ];
  return Object.fromEntries(kinds.map((kind) => [kind, check]));
}

export default { meta: { name: "selvage" }, rules: { layers: { create } } };
