// Adds to a message what helps to find its cause: the lines of the file that it names, and how that file is reached.
import { existsSync, readFileSync, statSync } from "node:fs";
import { join, relative } from "node:path";

const PLACE = /^(?:\s+at |See )?([^\s:][^:\n]*\.\w+):(\d+)/gm;
const FIRST_FILE = /^([^:\n]+\.\w+):/;
const MAX_WIDTH = 160;

const read = (path: string): string | undefined =>
  existsSync(path) && statSync(path).isFile() ? readFileSync(path, "utf8") : undefined;

export function excerpt(path: string, line: number): string | undefined {
  const lines = read(path)?.trimEnd().split(/\r?\n/);
  const numbered = lines?.map(
    (text, index) => `${index + 1 === line ? ">" : " "} ${index + 1} | ${text.slice(0, MAX_WIDTH)}`,
  );
  return numbered?.slice(Math.max(0, line - 3), line + 2).join("\n");
}

/** The first place in the app's own scripts and styles that the message names. */
export function placeIn(message: string, root: string): { file: string; line: number } | undefined {
  return [...message.matchAll(PLACE)]
    .map(([, name, line]) => ({ file: join(root, name!), line: Number(line) }))
    .find(
      ({ file }) =>
        /\.([cm]?[jt]sx?|mdx|s?css|sass)$/.test(file) && !file.includes("node_modules") && read(file) !== undefined,
    );
}

export function withExcerpts(message: string, root: string): string {
  const parts = message.split("\n\n").map((part) => {
    const place = /^\W*\d+ [|│]/m.test(part) ? undefined : placeIn(part, root);
    return place ? `${part}\n${excerpt(place.file, place.line)}` : part;
  });
  return parts.join("\n\n");
}

/** A message that is about the side on which a file runs gets the imports that put it there. */
export function withImportChain(message: string, root: string, importersOf: (id: string) => Iterable<string>): string {
  const file = FIRST_FILE.exec(message)?.[1];
  const isInClient = message.includes("a client component imports");
  if (!file || !(isInClient || /runs as server code|a server component imports/.test(message))) return message;
  const isClient = (id: string) => /^\s*(\/\/.*\s*|\/\*[^]*?\*\/\s*)*["']use client/.test(read(id) ?? "");
  const chains = new Map([[join(root, file), [file]]]);
  for (const [id, chain] of chains) {
    const next = [...importersOf(id)].filter((it) => it.startsWith("/") && (isInClient || !isClient(it)));
    if (isInClient ? isClient(id) : next.length === 0)
      return chain.length > 1 ? `${message}\nIt is reached through ${chain.join(" → ")}` : message;
    for (const importer of next) if (!chains.has(importer)) chains.set(importer, [relative(root, importer), ...chain]);
  }
  return message;
}

/** A line for the end of a message, with the place where the file first has `text`. Empty if it has none. */
export function placeOfText(root: string, path: string, text: RegExp | string): string {
  const lines = (read(path) ?? "").split("\n");
  const index = lines.findIndex((line) =>
    typeof text === "string" ? line.replaceAll("'", '"').includes(`"${text}"`) : text.test(line),
  );
  return index < 0 ? "" : `\nSee ${relative(root, path)}:${index + 1}`;
}

/** React gives its error about an event handler no frame of the app, but quotes the prop. This finds that in a file. */
export function handlerNamedIn(message: string): RegExp | undefined {
  const name = /\b(on[A-Z]\w*)(?:=\{|: )function/.exec(message)?.[1];
  return name === undefined ? undefined : new RegExp(`\\b${name}=`);
}
