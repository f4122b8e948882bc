import { isRecord } from "../../../protocol/json.ts";

/** `HYPERDRIVE_POSTGRES_URL` stands for the variable `POSTGRES_URL`, and plain `HYPERDRIVE` for `DATABASE_URL`. */
export function hyperdrivesIn(scopes: Record<string, unknown>[]): Record<string, string> {
  const names = scopes.flatMap(({ hyperdrive }) => [hyperdrive ?? []].flat()).map((it) => isRecord(it) && it.binding);
  return Object.fromEntries(
    names.flatMap((name) => {
      const match = /^HYPERDRIVE(?:_(\w+))?$/.exec(String(name));
      return match ? [[match[1] ?? "DATABASE_URL", match[0]]] : [];
    }),
  );
}
