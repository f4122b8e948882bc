import { isAbsolute, relative } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { BuildError } from "./build-error.ts";

interface BundlerError extends Error {
  errors?: BundlerError[];
  id?: string;
  code?: string;
  frame?: string;
  loc?: { file?: string; line: number; column: number };
}

/** Turns what the bundler threw into a message about the app's files, without a stack. */
export function explainFailure(thrown: unknown, root: string): BuildError {
  const failure = thrown as BundlerError;
  const messages = (failure.errors ?? [failure]).map((error) => explain(error, root));
  return new BuildError([...new Set(messages)].slice(0, 10).join("\n\n"));
}

function explain(error: BundlerError, root: string): string {
  if (error.name === "BuildError") return error.message;
  const path = (error.id ?? error.loc?.file ?? "").replace(/\?.*/, "");
  const file = isAbsolute(path) ? relative(root, path) : path;
  const message = stripVTControlCharacters(error.message)
    .replace(/\n\s+at .*/g, "")
    .replaceAll(`${root}/`, "")
    .trim();
  const [, boundary] = /'(server|client)-only' cannot be imported/.exec(message) ?? [];
  if (boundary === "server") {
    return `${file}: this file imports "server-only", but a client component imports it. Use it in a server component and pass the result down as a prop.\n${message}`;
  }
  if (boundary) {
    return `${file}: this file imports "client-only", but a server component imports it. Add "use client" to the component that needs it.\n${message}`;
  }
  const [, missing, importer] = /failed to resolve import "(.*)" from "(.*?)"/i.exec(message) ?? [];
  const [, relativeImport] = /Could not resolve '(.*?)'/.exec(message) ?? [];
  if (relativeImport) return `${file}: the import "${relativeImport}" cannot be found. Correct its path.`;
  if (missing) return `${importer}: the import "${missing}" cannot be found. Correct its path, or install the package.`;
  const place = file && `${file}${error.loc ? `:${error.loc.line}:${error.loc.column + 1}` : ""}: `;
  return `${place}${message}\nCorrect this and build again.`;
}
