import { createFromReadableStream } from "@vitejs/plugin-rsc/rsc/client";
import { createTemporaryReferenceSet, decodeReply } from "@vitejs/plugin-rsc/rsc/server.node";
import type { CachedFunction } from "../../../protocol/cache/directive.ts";
import { type Life, shortest } from "../../../protocol/cache/life.ts";
import { paramsOf } from "../../../protocol/route-trie.ts";
import { digestOf, isControlFlow } from "../../../protocol/signals.ts";
import { renderFlight } from "../../render/flight.ts";
import { searchParamsProp } from "../../render/props.ts";
import {
  type CacheScope,
  type Data,
  dependOn,
  type Fill,
  newFill,
  noteRequestApi,
  postpone,
} from "../../request/fill.ts";
import { reportError } from "../../request/report.ts";
import { currentScope, runInScope, type Scope } from "../../request/scope.ts";
import { dataKey } from "../data-key.ts";
import { profileNamed } from "../profiles.ts";
import { bypassesData, readData, runInFill } from "../read-data.ts";
import { asAction, type Refer } from "./as-action.ts";
import { identityOf, pack, type Packed } from "./arguments.ts";

export { callCached, standFor } from "./as-action.ts";

type Body = (...values: unknown[]) => Promise<unknown>;

interface Call {
  key: string;
  body: Body;
  facts: CachedFunction;
  packed: Packed;
  scope: Scope;
}

/** What the build puts in place of a function under "use cache". */
export function cached(body: Body, facts: CachedFunction, refer: Refer): Body {
  // A file's directive also covers exports that only turn out to be no function when they are evaluated.
  if (typeof body !== "function") return body;
  // In development a module runs again when it, or what it imports, is edited.
  const edition = process.env.NODE_ENV === "development" ? Math.random() : 0;

  const run: Body = async (...values) => {
    const scope = currentScope();
    if (!scope || scope.role === "proxy") return body(...values);
    if (facts.kind === "private") await requireVisitor(scope, facts);
    const packed = await pack(values, facts);
    const key = await dataKey("directive", [
      facts.file,
      facts.name,
      edition,
      rootParamsOf(scope),
      await identityOf(packed),
    ]);
    const call = { key, body, facts, packed, scope };
    const flight = await (facts.kind === "private" ? readPrivate(call) : readShared(call));
    const options = { temporaryReferences: packed.references };
    const stream = new Response(flight).body as ReadableStream;
    return createFromReadableStream(stream, options, { preserveServerReferences: true });
  };
  return asAction(run, facts, refer);
}

function requireVisitor(scope: Scope, { file }: CachedFunction): Promise<never> | undefined {
  const api = `"use cache: private" in ${file}`;
  return postpone(api) ?? void noteRequestApi(scope, api);
}

/** A cached function may read them without being passed them. */
function rootParamsOf({ target }: Scope): unknown {
  if (target?.route.kind !== "page" || !target.route.root.includes("/[")) return undefined;
  const count = target.route.root.split("/[").length - 1;
  return Object.entries(paramsOf(target.route.pattern, target.segments)).slice(0, count);
}

/** Equal calls share a result within one render, and it is kept nowhere else. */
function readPrivate(call: Call): Promise<Uint8Array> {
  const { key, scope } = call;
  const cache: CacheScope = scope.cache ?? { options: {}, isDraft: false };
  const results = (cache.privateResults ??= new Map());
  async function read(): Promise<Data> {
    const privateFill = newFill("use cache");
    // A prefetch waits for it as for any cached function, and lets it do I/O.
    const inner = { ...cache, fill: undefined, readData: undefined, privateFill };
    const { flight } = await runInScope({ ...scope, cache: inner }, () => render(call));
    return { meta: null, parts: [flight], tags: [], life: lifeOf(privateFill) };
  }
  const run = async () => (await (cache.readData?.(key, read) ?? read()))!.parts[0]!;
  if (!results.has(key)) results.set(key, run());
  return results.get(key);
}

async function readShared(call: Call): Promise<Uint8Array> {
  const { key, scope } = call;
  let unshared: Uint8Array | undefined;
  const produce = async () => {
    const fill = { ...newFill("use cache", scope.cache?.fill), file: call.facts.file };
    const { flight, isSound } = await runInFill(scope, fill, () => render(call));
    const life = lifeOf(fill);
    if (isSound && life.revalidate > 0 && life.expire > 0 && !bypassesData(scope)) {
      const { tags, oldestEpoch } = fill;
      return {
        meta: null,
        parts: [flight],
        tags: [...tags],
        life,
        oldestEpoch,
      };
    }
    dependOn(scope.cache?.fill, fill.tags, { ...life, revalidate: 0, expire: 0 });
    unshared = flight;
    return undefined;
  };
  const entry = await (bypassesData(scope) ? produce() : readData(scope, key, produce));
  return (entry?.parts[0] ?? unshared) as Uint8Array;
}

/** What `cacheLife` chose holds whatever the inner caches say. The rest is the default, shortened by them. */
function lifeOf({ life, chosenLife }: Fill): Life {
  return { ...shortest(profileNamed("default", ""), life), ...chosenLife };
}

/**
 * Runs the function inside a render of its own, which gives it its own `React.cache`. A signal such as `notFound()`
 * is a result like any other. `isSound` is false if a component in the result failed.
 */
async function render({ key, body, facts, packed, scope }: Call): Promise<{ flight: Uint8Array; isSound: boolean }> {
  const temporaryReferences = createTemporaryReferenceSet();
  const values = (await decodeReply(packed.body, { temporaryReferences })) as unknown[];
  if (packed.lacksQuery) values[0] = { ...(values[0] as object), searchParams: searchParamsProp(undefined) };

  let thrown: [unknown] | undefined;
  let isSound = true;
  let running: Promise<unknown> | undefined;
  // React subscribes twice.
  const start = () =>
    (running ??= body(...values).catch((error) => {
      if (!isControlFlow(error)) thrown = [explain(error, facts)];
      throw error;
    }));
  function onError(error: unknown): string | undefined {
    if (isControlFlow(error) || thrown) return digestOf(error);
    isSound = false;
    return reportError(explain(error, facts), { routeType: "render", routePath: scope.target?.route.id ?? facts.file });
  }
  // oxlint-disable-next-line unicorn/no-thenable
  const model = { then: (resolve: () => void, reject: () => void) => void start().then(resolve, reject) };
  const flight = await renderFlight(model, {
    onError,
    temporaryReferences,
    identifierPrefix: key.slice(-6),
  }).recording.complete();
  if (thrown) throw thrown[0];
  return { flight, isSound };
}

/** React's messages speak of client components, which has nothing to do with the case. */
function explain(error: unknown, { file, name }: CachedFunction): unknown {
  const message = error instanceof Error ? error.message : "";
  const subject = `${file}: the cached function ${name.replace(/^\$\$\w+?_\d+_/, "")}`;
  if (/temporary client reference/i.test(message)) {
    return new TypeError(
      `${subject} looks into an argument that cannot be serialised, such as a class instance or a function. Pass plain data, or only pass the value through.`,
      { cause: error },
    );
  }
  if (!/passed (directly )?to Client Component/.test(message)) return error;
  return new TypeError(`${subject} returns a value that cannot be serialised. Return plain data or JSX. ${message}`);
}
