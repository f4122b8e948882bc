import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { BuildError } from "../messages/build-error.ts";

/** A text file as editors save it: UTF-8, or UTF-16 with a byte-order mark. The mark is dropped. */
export function readText(path: string): string {
  const bytes = readFileSync(path);
  const mark = bytes.length < 2 ? 0 : bytes.readUInt16BE();
  const encoding = mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8";
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text;
  } catch {
    // Reported below, as is UTF-16 without a mark, which decodes to text with NULs.
  }
  throw new BuildError(
    `${basename(path)}: this file is not UTF-8, and does not say what else it is. Save it as UTF-8.`,
  );
}

/** For a file that Node, the bundler or the package manager reads too. Those know only UTF-8. */
export function readUtf8(path: string): string {
  if (readFileSync(path).includes(0))
    throw new BuildError(`${basename(path)}: this file is saved as UTF-16. Save it as UTF-8.`);
  return readText(path);
}
