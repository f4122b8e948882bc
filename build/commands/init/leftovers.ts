// What OpenNext and vinext leave behind that would stop `wrangler dev`, or take `wrangler deploy` over.
import { existsSync, renameSync } from "node:fs";
import { basename, join } from "node:path";
import { isRecord } from "../../../protocol/json.ts";
import type { ConfigText, Path } from "./config-text.ts";

const FILES = {
  "open-next.config.ts": "Wrangler would hand each deploy to OpenNext",
  "open-next.config.js": "Wrangler would hand each deploy to OpenNext",
  ".wrangler/deploy/config.json": "it points Wrangler at another tool's build",
};

/** They hold only the other tool's cache, and a Worker that does not export them cannot start. */
const CACHE_CLASS = /^(DOQueueHandler|DOShardedTagCache|BucketCachePurge|Vinext[A-Z]\w*)$/;

/** Renames a file so that no tool finds it, and returns its new name. */
export function setAside(path: string): string {
  let target = `${path}.before-selvage`;
  for (let count = 2; existsSync(target); count++) target = `${path}.before-selvage-${count}`;
  renameSync(path, target);
  return basename(target);
}

export function setLeftoverFilesAside(root: string): void {
  for (const [name, reason] of Object.entries(FILES)) {
    if (existsSync(join(root, name)))
      console.log(`${name}: renamed to ${setAside(join(root, name))}, because ${reason}.`);
  }
}

const field = (item: unknown, key: string): string[] => (isRecord(item) ? [item[key] ?? []].flat().map(String) : []);

export function removeLeftoverSettings(config: ConfigText, scopes: Path[]): void {
  // That cache stands in front of the Worker, so a hit would skip the proxy and outlive an invalidation.
  if (/vinext/.test(String(config.get(["main"]))) && config.get(["cache", "enabled"]) === true)
    config.set(["cache", "enabled"], false);

  for (const scope of scopes) {
    config.exclude(
      [...scope, "durable_objects", "bindings"],
      (binding) => field(binding, "script_name").length === 0 && CACHE_CLASS.test(field(binding, "class_name").join()),
    );
    const steps = config.list([...scope, "migrations"]);
    const named = (...keys: string[]) => steps.flatMap((step) => keys.flatMap((key) => field(step, key)));
    const left = named("new_classes", "new_sqlite_classes").filter(
      (name) => CACHE_CLASS.test(name) && !named("deleted_classes").includes(name),
    );
    if (left.length > 0) {
      config.include([...scope, "migrations"], { tag: `selvage-${steps.length + 1}`, deleted_classes: left });
      config.notes.push(`added a migration that deletes ${left.join(", ")}, which held the old cache`);
    }
    for (const [name, declared] of Object.entries(config.get([...scope, "exports"]) ?? {})) {
      if (!CACHE_CLASS.test(name)) continue;
      const isObject = field(declared, "type").includes("durable-object");
      config.set([...scope, "exports", name], isObject ? { type: "durable-object", state: "deleted" } : undefined);
    }
  }
}
