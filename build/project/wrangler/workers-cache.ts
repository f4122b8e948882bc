import { isRecord } from "../../../protocol/json.ts";

const entriesOf = (value: unknown) => Object.entries(isRecord(value) ? value : {});

/** The paths of the settings in a Wrangler config that turn Workers Cache on. */
export function workersCacheSwitches(config: unknown, path: string[] = []): string[][] {
  if (!isRecord(config)) return [];
  const inner: [string[], unknown][] = [
    [["previews"], config.previews],
    ...["env", "exports"].flatMap((key) =>
      entriesOf(config[key]).map(([name, value]): [string[], unknown] => [[key, name], value]),
    ),
  ];
  const own = isRecord(config.cache) && config.cache.enabled ? [[...path, "cache", "enabled"]] : [];
  return [...own, ...inner.flatMap(([keys, value]) => workersCacheSwitches(value, [...path, ...keys]))];
}
