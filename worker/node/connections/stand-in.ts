// A socket belongs to the request that opened it. So what the app keeps is a stand-in, which passes each use on.
import type { DriverPackage } from "../../../protocol/node.ts";
import { host } from "../host.ts";
import { type Driver, DRIVERS } from "./drivers.ts";
import { callMethod, type Change, KeptClient } from "./kept-client.ts";

type Callable = (...values: unknown[]) => unknown;

const LISTENS = /^(on|once|off|(add|remove|prepend(Once)?)Listener|removeAllListeners|setMaxListeners)$/;

/** The client itself, or a part of it such as a collection. */
interface Place {
  kept: KeptClient;
  /** As in the driver's `members`: empty, or ending in a dot. */
  path: string;
  /** Finds the place in a real client. */
  within(client: object): object;
}

function partOf({ kept, path, within }: Place, name: string, values?: unknown[]): object {
  const found = new WeakMap<object, object>();
  return standInFor({
    kept,
    path: `${path}${name}.`,
    within(client) {
      if (!found.has(client))
        found.set(client, values ? callMethod(within(client), name, values) : Reflect.get(within(client), name));
      return found.get(client)!;
    },
  });
}

/** As on Node, a query that nobody waits for still ends. A lazy one is no plain promise, and must not be set off. */
function seenThrough(result: unknown): unknown {
  if (result instanceof Promise && result.constructor === Promise)
    host()
      .currentScope()
      ?.invocation.waitUntil(result.catch(() => {}));
  return result;
}

function configure({ kept, within }: Place, key: string, change: Change): true {
  change(within(kept.model));
  kept.change(key, (client) => client === kept.model || change(within(client)));
  return true;
}

function callOn(place: Place, standIn: object, name: string | symbol, values: unknown[]): unknown {
  const { kept, path, within } = place;
  const call: Change = (target) => callMethod(target, name, values);
  if (typeof name === "string" && LISTENS.test(name)) {
    if (kept.isBeingSetUp) kept.change(values, (client) => call(within(client)));
    else kept.changeOwn((client) => call(within(client)));
    // Whoever waits for the connection is its first use.
    if (name === "once" && kept.isOpen && /^(ready|connect)$/.test(String(values[0]))) kept.use();
    return standIn;
  }
  switch (kept.driver.members[path + String(name)]) {
    case "open": {
      const opened = kept.open().then(() => standIn);
      const callback = values.at(-1);
      return typeof callback === "function"
        ? void opened.then(() => callback(null, standIn), callback as Callable)
        : opened;
    }
    case "close":
      return seenThrough(kept.close(name, values));
    case "setting":
      return void configure(place, `${path}${String(name)} ${String(values[0])}`, call);
    case "part":
      return partOf(place, String(name), values);
    case "copy":
      return keep(kept.driver, values, () => call(kept.model) as object);
    default: {
      const target = within(kept.use());
      const result = call(target);
      return result === target ? standIn : seenThrough(result);
    }
  }
}

function standInFor(place: Place): object {
  const { kept, path, within } = place;
  const model = within(kept.model);
  const assign = (name: string | symbol, value: unknown) =>
    configure(place, path + String(name), (target) => Reflect.set(target, name, value));

  const standIn: object = new Proxy(typeof model === "function" ? () => {} : {}, {
    get(_, name) {
      const { lease, driver } = kept;
      const value: unknown = Reflect.get(lease ? within(lease.client) : model, name);
      if (kept.isOpen && !lease?.isClosed && path === "" && Object.hasOwn(driver.whenOpen ?? {}, name))
        return driver.whenOpen![name as string];
      if (typeof value === "function") {
        if (name === "constructor") return value;
        return new Proxy(value, { apply: (_method, _self, values) => callOn(place, standIn, name, values) });
      }
      if (typeof value !== "object" || value === null) return value;
      if (driver.members[path + String(name)] === "part") return partOf(place, String(name));
      // It may lead to commands, as the modules of Redis do.
      return host().isStartingUp() || name === "options" ? value : Reflect.get(within(kept.use()), name);
    },
    apply: (_, _self, values) => (within(kept.use()) as Callable)(...values),
    set: (_, name, value) => assign(name, value),
    defineProperty: (_, name, { value }) => assign(name, value),
    has: (_, name) => name in model,
    ownKeys: () => Reflect.ownKeys(model),
    getPrototypeOf: () => Reflect.getPrototypeOf(model),
    getOwnPropertyDescriptor(_, name) {
      const descriptor = Reflect.getOwnPropertyDescriptor(model, name);
      return descriptor && { ...descriptor, configurable: true };
    },
  });
  return standIn;
}

function keep(driver: Driver, values: unknown[], create: () => object): object {
  const kept = new KeptClient(driver, create, driver.opensItself?.(values) ?? false);
  return standInFor({ kept, path: "", within: (client) => client });
}

function keepingWhatItMakes(make: Callable, driver: Driver): Callable {
  const adapt = (values: unknown[]) => driver.adapt?.(values) ?? values;
  const wrapped: Callable = new Proxy(make, {
    apply: (_, self, values) => keep(driver, values, () => Reflect.apply(make, self, adapt(values)) as object),
    construct: (_, values, subclass) =>
      keep(driver, values, () => Reflect.construct(make, adapt(values), subclass === wrapped ? make : subclass)),
  });
  return wrapped;
}

/** The build puts this around the exports of a driver's entry. */
export function withStandIns(exports: object, name: DriverPackage): object {
  const drivers = DRIVERS[name];
  const wrapped = new Map<unknown, Callable>();
  function wrap(make: unknown, driver: Driver | undefined): unknown {
    if (!driver || typeof make !== "function") return make;
    if (!wrapped.has(make)) wrapped.set(make, keepingWhatItMakes(make as Callable, driver));
    return wrapped.get(make);
  }
  return new Proxy(wrap(exports, drivers.default) as object, {
    get: (_, key) => wrap(Reflect.get(exports, key), Object.hasOwn(drivers, key) ? drivers[key as string] : undefined),
  });
}
