import { applyEdits, modify } from "jsonc-parser";
import { isRecord } from "../../../protocol/json.ts";
import { parseJsonc } from "../../project/wrangler/wrangler-file.ts";

export type Path = (string | number)[];

/** Edits the text of a JSON file in place, so that comments and all else in it stay. */
export class ConfigText {
  text: string;
  /** What the user is told. Each value of theirs that had to go is spelled out. */
  readonly notes: string[] = [];
  readonly #file: string;

  constructor(file: string, text: string) {
    this.#file = file;
    this.text = text.trim() === "" ? "{}\n" : text;
  }

  get(path: Path): unknown {
    const root: unknown = parseJsonc(this.#file, this.text);
    return path.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], root);
  }

  list(path: Path): unknown[] {
    return [this.get(path) ?? []].flat();
  }

  set(path: Path, value: unknown): void {
    const old = this.get(path);
    if (JSON.stringify(old) === JSON.stringify(value)) return;
    if (old !== undefined)
      this.notes.push(`replaced a value that selvage needs; ${path.join(".")} was ${JSON.stringify(old)}`);
    this.#write(path, value);
  }

  setIfAbsent(path: Path, value: unknown): void {
    if (this.get(path) === undefined) this.#write(path, value);
  }

  /** Adds `item` to a list, unless one with the same `key`, or the same value, is there. */
  include(path: Path, item: unknown, key?: string): void {
    const identify = (value: unknown) => JSON.stringify(key && isRecord(value) ? value[key] : value);
    const items = this.list(path);
    if (items.some((other) => identify(other) === identify(item))) return;
    if (Array.isArray(this.get(path))) this.#write([...path, -1], item);
    else this.#write(path, [...items, item]);
  }

  exclude(path: Path, isUnwanted: (item: unknown) => boolean): void {
    for (const [index, item] of [...this.list(path).entries()].reverse()) {
      if (!isUnwanted(item)) continue;
      this.notes.push(`removed ${JSON.stringify(item)} from ${path.join(".")}`);
      this.#write([...path, index], undefined);
    }
  }

  #write(path: Path, value: unknown): void {
    const formattingOptions = {
      insertSpaces: !/^\t/m.test(this.text),
      tabSize: /^ +(?=")/m.exec(this.text)?.[0].length ?? 2,
    };
    this.text = applyEdits(this.text, modify(this.text, path, value, { formattingOptions }));
  }
}
