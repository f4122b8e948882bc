// The build makes the app's modules run inside the request that first loads them. What they start belongs to that
// request, which must therefore last until it has settled: other requests will wait for it.
import { START_UP_LOADER } from "../../protocol/node.ts";
import { currentScope, runInScope, type Scope } from "../request/scope.ts";
import { allowWaiting } from "./lifetime.ts";
import { loosenSnapshots } from "./snapshots.ts";
import { idleTimer } from "./top-level.ts";

/** A later timer could not fire before the platform ends the request. */
const LATEST_TIMER_MS = 25_000;
/** For I/O that we do not see, such as a call to a binding. */
const LINGER_MS = 1000;

const scopes = /* @__PURE__ */ new WeakSet<Scope>();
const loaded = /* @__PURE__ */ new Set<string>();
let unsettled = 0;

export const isStartingUp = (): boolean => scopes.has(currentScope()!);
export const hasUnsettledStartUp = (): boolean => unsettled > 0;

function see(work: Promise<unknown>, { invocation }: Scope): void {
  const done = () => void unsettled--;
  unsettled++;
  invocation.waitUntil(work.then(done, done));
}

/** A module serves all visitors, so it loads where it cannot see this one. */
function load(name: string, importChunk: () => Promise<unknown>): Promise<unknown> {
  const invocation = loaded.has(name) ? undefined : currentScope()?.invocation;
  if (!invocation) return importChunk();
  const scope = { invocation };
  scopes.add(scope);
  allowWaiting();
  const loading = runInScope(scope, importChunk).finally(() => loaded.add(name));
  see(
    loading.then(() => scheduler.wait(LINGER_MS)),
    scope,
  );
  return loading;
}

export function installStartUp(): void {
  loosenSnapshots();
  const { fetch, setTimeout, setInterval } = globalThis;
  const during = <Call extends object>(call: Call, atStartUp: (run: () => never, values: unknown[]) => unknown) =>
    new Proxy(call, {
      apply(original, _self, values) {
        const run = () => Reflect.apply(original as () => unknown, globalThis, values) as never;
        return isStartingUp() ? atStartUp(run, values) : run();
      },
    });
  Object.assign(globalThis, {
    [START_UP_LOADER]: load,
    setInterval: during(setInterval, idleTimer),
    setTimeout: during(setTimeout, (run, [, delay]) => {
      const timer = run();
      const milliseconds = Number(delay) || 0;
      if (milliseconds <= LATEST_TIMER_MS) see(scheduler.wait(milliseconds + 1), currentScope()!);
      return timer;
    }),
    fetch: during(fetch, (run) => {
      const response: Promise<Response> = run();
      see(
        response.then((it) => it.clone().body?.pipeTo(new WritableStream())),
        currentScope()!,
      );
      return response;
    }),
  });
}
