import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ARCHIVE_INDEX, archivePart } from "../../../protocol/cache/archive.ts";
import { hashText } from "../../../protocol/cache/hash.ts";
import { packIndex } from "../../../protocol/cache/pack.ts";
import type { BuildContext, Feature } from "../../bundling/context.ts";

const MEBIBYTE = 1024 * 1024;
/** A miss reads a whole part, so parts are small. Each is a KV write, though, so a large app gets larger ones. */
const PART_SIZE = { least: MEBIBYTE, most: 20 * MEBIBYTE };
const WANTED_PARTS = 20;

/** Groups files into few parts. A file that is over the part size has one of its own. */
export function planParts<File extends { size: number }>(files: File[]): File[][] {
  const total = files.reduce((sum, { size }) => sum + size, 0);
  const limit = Math.min(Math.max(total / WANTED_PARTS, PART_SIZE.least), PART_SIZE.most);
  const parts: File[][] = [];
  let room = -1;
  for (const file of files.toSorted((first, second) => first.size - second.size)) {
    if (file.size > room) {
      parts.push([]);
      room = limit;
    }
    parts.at(-1)?.push(file);
    room -= file.size;
  }
  return parts;
}

/** Packs the client files, ready for the Worker to copy into KV. */
function packClientFiles({ assetsDir, privatePrefix, project, warn }: BuildContext): void {
  const folder = join(assetsDir, project.config.basePath, "_next/static");
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
  const files = names.sort().flatMap((name) => {
    const stats = statSync(join(folder, name));
    if (!stats.isFile() || name.endsWith(".map")) return [];
    if (stats.size <= PART_SIZE.most) return [{ path: name.replaceAll("\\", "/"), size: stats.size }];
    warn(
      `_next/static/${name} is over 20 MiB, so tabs that are open during the next deploy will lose it. Move it to public/.`,
    );
    return [];
  });

  const parts = planParts(files);
  const output = (name: string) => join(assetsDir, privatePrefix, name);
  mkdirSync(dirname(output(ARCHIVE_INDEX)), { recursive: true });
  writeFileSync(output(ARCHIVE_INDEX), JSON.stringify(parts.map((part) => part.map(({ path }) => hashText(path)))));
  parts.forEach((part, number) => {
    const index = packIndex(part.map(({ path, size }) => [path, size]));
    writeFileSync(
      output(archivePart(number)),
      Buffer.concat([index, ...part.map(({ path }) => readFileSync(join(folder, path)))]),
    );
  });
}

/** What lets a tab of this build load its files under the next. */
export function oldFiles(context: BuildContext): Feature {
  return { plugins: [], finish: async () => packClientFiles(context) };
}
