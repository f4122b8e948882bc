import { isRecord } from "../../../protocol/json.ts";
import { PREVIEW_VARIABLE } from "../../../protocol/preview.ts";
import { FRAMEWORK_BUILD } from "../../project/build-script.ts";
import * as required from "../../project/wrangler/required-config.ts";
import { workersCacheSwitches } from "../../project/wrangler/workers-cache.ts";
import { ConfigText, type Path } from "./config-text.ts";
import { removeLeftoverSettings } from "./leftovers.ts";

interface Options {
  file: string;
  name: string;
  watched: string[];
  usesImages: boolean;
  buildCommand: string;
}

const RUNS_BUILD_SCRIPT = /\b(npm|pnpm|yarn|bun)( run)? build(?![\w:-])/;

export function completeWranglerConfig(text: string, options: Options): ConfigText {
  const config = new ConfigText(options.file, text);
  const environments = Object.keys(config.get(["env"]) ?? {}).map((environment) => ["env", environment]);
  const scopes = [[], ...environments];
  removeLeftoverSettings(config, scopes);
  config.setIfAbsent(["$schema"], "node_modules/wrangler/config-schema.json");
  config.setIfAbsent(["name"], options.name);
  config.setIfAbsent(["compatibility_flags"], [required.SELF_FETCH_FLAG]);
  config.setIfAbsent(["upload_source_maps"], true);
  for (const scope of scopes) {
    // An environment inherits each of these settings unless it has its own. It inherits no bindings.
    const decides = (key: string) => scope.length === 0 || config.get([...scope, key]) !== undefined;
    const date = [...scope, "compatibility_date"];
    if (decides("compatibility_date") && String(config.get(date) ?? "") < required.OLDEST_COMPATIBILITY_DATE)
      config.set(date, required.COMPATIBILITY_DATE);
    for (const [path, value] of required.REQUIRED_VALUES) if (decides(path[0]!)) config.set([...scope, ...path], value);
    if (decides("assets")) guardPrivateAssets(config, [...scope, "assets", "run_worker_first"]);
    if (decides("rules")) for (const rule of required.MODULE_RULES) config.include([...scope, "rules"], rule, "globs");
    if (decides("build")) addBuild(config, [...scope, "build"], options);
    for (const binding of required.KV_BINDINGS) config.include([...scope, "kv_namespaces"], { binding }, "binding");
    addBindings(config, scope, options.usesImages);
    if (decides("migrations") || decides("exports")) declareClasses(config, scope);
    if (decides("previews")) {
      // Wrangler creates no KV namespace for a preview, and the cache can do without.
      addBindings(config, [...scope, "previews"], options.usesImages);
      config.setIfAbsent([...scope, "previews", "vars", PREVIEW_VARIABLE], "1");
    }
  }
  for (const path of workersCacheSwitches(config.get([]))) config.set(path, false);
  return config;
}

function guardPrivateAssets(config: ConfigText, path: Path): void {
  if (config.get(path) === true) return;
  if (config.get(path) === false) config.set(path, []);
  config.include(path, required.WORKER_FIRST_PATTERN);
}

/** Whatever else the user's command does stays. */
function withOurBuild(old: string, ours: string): string {
  const isSettled =
    old.includes("selvage build") && (old.includes(required.SCRIPTS_FLAG) || !ours.includes(required.SCRIPTS_FLAG));
  if (isSettled) return old;
  const theirs = [FRAMEWORK_BUILD, RUNS_BUILD_SCRIPT].find((pattern) => pattern.test(old));
  return theirs ? old.replace(theirs, ours) : [old, ours].filter(Boolean).join(" && ");
}

function addBuild(config: ConfigText, build: Path, { buildCommand, watched }: Options): void {
  const [command, watchDir] = [
    [...build, "command"],
    [...build, "watch_dir"],
  ];
  config.set(command, withOurBuild(String(config.get(command) ?? ""), buildCommand));
  // A watched root holds the output, so each build would start another.
  if (config.list(watchDir).some((path) => path === "." || path === "./")) config.set(watchDir, []);
  for (const path of watched) config.include(watchDir, path);
}

function addBindings(config: ConfigText, scope: Path, usesImages: boolean): void {
  for (const object of required.DURABLE_OBJECTS)
    config.include([...scope, "durable_objects", "bindings"], object, "name");
  if (usesImages) config.setIfAbsent([...scope, "images"], { binding: required.IMAGES_BINDING });
}

/**
 * A config declares its classes with `exports` or with `migrations`, never both. Cloudflare says that `exports` rules
 * out gradual deployments, and that there is no way back from it. So it is used only where it is already.
 */
function declareClasses(config: ConfigText, scope: Path): void {
  const classes = required.DURABLE_OBJECTS.map((object) => object.class_name);
  const migrations = config.list([...scope, "migrations"]);
  const exported = Object.values(config.get([...scope, "exports"]) ?? {});
  if (migrations.length === 0 && exported.some((entry) => Object(entry).type === "durable-object")) {
    for (const name of classes)
      config.setIfAbsent([...scope, "exports", name], { type: "durable-object", storage: "sqlite" });
    return;
  }
  const declared = migrations.flatMap((step) => (isRecord(step) ? step.new_sqlite_classes : []));
  const missing = classes.filter((name) => !declared.includes(name));
  if (missing.length === 0) return;
  config.include([...scope, "migrations"], { tag: `selvage-${migrations.length + 1}`, new_sqlite_classes: missing });
}
