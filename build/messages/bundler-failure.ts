import { isAbsolute, relative, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { BuildError } from "./build-error.ts";
import { placeOfText, withImportChain } from "./place.ts";

interface BundlerError extends Error {
  errors?: BundlerError[];
  id?: string;
  code?: string;
  frame?: string;
  loc?: { file?: string; line: number; column: number };
}

/** Turns what the bundler threw into a message about the app's files, without a stack. */
export function explainFailure(
  thrown: unknown,
  root: string,
  importersOf: (id: string) => Iterable<string>,
): BuildError {
  const failure = thrown as BundlerError;
  const messages = (failure.errors ?? [failure])
    .flatMap((error) => (error.name === "BuildError" ? error.message.split("\n\n") : explain(error, root)))
    .map((message) => withImportChain(message, root, importersOf));
  return new BuildError([...new Set(messages)].slice(0, 10).join("\n\n"));
}

function explain(error: BundlerError, root: string): string {
  const path = (error.id ?? error.loc?.file ?? "").replace(/\?.*/, "");
  const file = isAbsolute(path) ? relative(root, path) : path;
  const message = stripVTControlCharacters(error.message)
    .replace(/\n\s+at .*|\[builtin:[\w-]+\] /g, "")
    .replaceAll(`${root}/`, "")
    .trim();
  const [, boundary] = /'(server|client)-only' cannot be imported/.exec(message) ?? [];
  if (boundary === "server") {
    return `${file}: this file imports "server-only", but a client component imports it. Use it in a server component and pass the result down as a prop.${placeOfText(root, path, "server-only")}`;
  }
  if (boundary) {
    return `${file}: this file imports "client-only", but a server component imports it. Add "use client" to the component that needs it.${placeOfText(root, path, "client-only")}`;
  }
  const [, missing, importer] =
    /(?:failed to resolve import|^Cannot find module) ["'](.*)["'] (?:imported )?from ["'](.*?)["']/i.exec(message) ??
    /^Failed to load url (.*?) \(resolved id: .*\) in (.*)\. Does/.exec(message) ??
    [];
  const [, relativeImport] = /Could not resolve '(.*?)'/.exec(message) ?? [];
  if (relativeImport) return `${file}: the import "${relativeImport}" cannot be found. Correct its path.`;
  if (missing) {
    const from = resolve(root, importer!);
    return `${relative(root, from)}: the import "${missing}" cannot be found. Correct its path, or install the package.${placeOfText(root, from, missing)}`;
  }
  const place = file && `${file}${error.loc ? `:${error.loc.line}:${error.loc.column + 1}` : ""}: `;
  return `${place}${message}\nCorrect this and build again.`;
}
