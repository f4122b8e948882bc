import { env as sharedEnv } from "cloudflare:workers";
// Loaded before the traps are set, because it reads every binding once.
import process from "node:process";
import { cacheComponents } from "virtual:selvage/settings";
import { type Absent, ABSENT_VARIABLE } from "../../protocol/cache/prerender.ts";
import { missingBinding } from "../request/fill.ts";
import { currentScope } from "../request/scope.ts";
import { holeFor } from "../route-cache/binding-holes.ts";

let isTrapped = false;

/** What was read outside any render, as by a module that loads. Nothing says which pages that affects. */
export let readAtLoad: string | undefined;

function note(name: string): undefined {
  if (!currentScope()?.cache?.fill) readAtLoad ??= name;
  for (let fill = currentScope()?.cache?.fill; fill; fill = fill.parent) fill.binding ??= name;
}

/**
 * Puts a trap in place of each binding and secret, so that no page is baked without the real one. A module may keep a
 * binding when it loads; only using it springs the trap.
 */
export function trapBindings(env: Record<string, unknown>): void {
  if (isTrapped) return;
  isTrapped = true;
  const { bindings, unknowns } = env[ABSENT_VARIABLE] as Absent;
  for (const holder of [env, sharedEnv]) {
    for (const name of bindings) Reflect.set(holder, name, trapFor(name));
    for (const name of unknowns) Reflect.defineProperty(holder, name, { get: () => note(name), configurable: true });
  }
  if (unknowns.length === 0) return;
  process.env = new Proxy(process.env, {
    get: (values, name) => (unknowns.includes(name as string) ? note(name as string) : Reflect.get(values, name)),
  });
}

function trapFor(name: string): object {
  const spring = (): never => {
    note(name);
    throw missingBinding(name);
  };
  return new Proxy(
    {},
    {
      get: (_, key) =>
        typeof key === "symbol" || key === "then"
          ? undefined
          : (cacheComponents && holeFor(name)) || (note(name) ?? spring),
    },
  );
}
