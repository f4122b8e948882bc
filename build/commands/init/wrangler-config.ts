import { applyEdits, modify } from "jsonc-parser";
import { isRecord } from "../../../protocol/json.ts";
import { parseJsonc } from "../../project/wrangler-file.ts";
import * as required from "../../project/required-config.ts";

type Path = (string | number)[];

interface Options {
  file: string;
  name: string;
  watched: string[];
  usesImages: boolean;
}

/** Edits the text of a Wrangler config in place, so that comments and all else in it stay. */
class ConfigText {
  text: string;
  /** One sentence for each value of the user's that had to go. */
  readonly replaced: string[] = [];
  readonly #file: string;

  constructor(file: string, text: string) {
    this.#file = file;
    this.text = text;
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
    if (old === value) return;
    if (old !== undefined) this.replaced.push(`${path.join(".")} was ${JSON.stringify(old)}`);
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

  #write(path: Path, value: unknown): void {
    const formattingOptions = { insertSpaces: !/^\t/m.test(this.text), tabSize: 2 };
    this.text = applyEdits(this.text, modify(this.text, path, value, { formattingOptions }));
  }
}

export function completeWranglerConfig(text: string, { file, name, watched, usesImages }: Options) {
  const config = new ConfigText(file, text);
  config.setIfAbsent(["$schema"], "node_modules/wrangler/config-schema.json");
  config.setIfAbsent(["name"], name);
  if (String(config.get(["compatibility_date"]) ?? "") < required.OLDEST_COMPATIBILITY_DATE) {
    config.set(["compatibility_date"], required.COMPATIBILITY_DATE);
  }
  config.setIfAbsent(["compatibility_flags"], [required.SELF_FETCH_FLAG]);
  for (const [path, value] of required.REQUIRED_VALUES) config.set(path, value);
  if (config.get(["assets", "run_worker_first"]) !== true) {
    if (config.get(["assets", "run_worker_first"]) === false) config.set(["assets", "run_worker_first"], []);
    config.include(["assets", "run_worker_first"], required.WORKER_FIRST_PATTERN);
  }
  for (const rule of required.MODULE_RULES) config.include(["rules"], rule, "globs");
  config.setIfAbsent(["upload_source_maps"], true);

  if (!String(config.get(["build", "command"])).includes("selvage build")) {
    config.set(["build", "command"], required.BUILD_COMMAND);
  }
  // A watched root holds the output, so each build would start another.
  if (config.list(["build", "watch_dir"]).some((path) => path === "." || path === "./")) {
    config.set(["build", "watch_dir"], []);
  }
  for (const path of watched) config.include(["build", "watch_dir"], path);

  // Wrangler's environments inherit no bindings.
  const environments = Object.keys(config.get(["env"]) ?? {}).map((environment) => ["env", environment]);
  for (const scope of [[], ...environments]) addBindings(config, scope, usesImages);
  declareClasses(config);
  return { text: config.text, replaced: config.replaced };
}

function addBindings(config: ConfigText, scope: Path, usesImages: boolean): void {
  for (const binding of required.KV_BINDINGS) config.include([...scope, "kv_namespaces"], { binding }, "binding");
  for (const object of required.DURABLE_OBJECTS)
    config.include([...scope, "durable_objects", "bindings"], object, "name");
  if (usesImages) config.setIfAbsent([...scope, "images"], { binding: required.IMAGES_BINDING });
}

/** A config declares its classes with `exports` or with `migrations`, never both. */
function declareClasses(config: ConfigText): void {
  const classes = required.DURABLE_OBJECTS.map((object) => object.class_name);
  const migrations = config.list(["migrations"]);
  if (migrations.length === 0) {
    for (const name of classes) config.setIfAbsent(["exports", name], { type: "durable-object", storage: "sqlite" });
    return;
  }
  const declared = migrations.flatMap((step) => (isRecord(step) ? step.new_sqlite_classes : []));
  const missing = classes.filter((name) => !declared.includes(name));
  if (missing.length === 0) return;
  config.include(["migrations"], { tag: `selvage-${migrations.length + 1}`, new_sqlite_classes: missing });
}
