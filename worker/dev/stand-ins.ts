import { DurableObject, WorkflowEntrypoint } from "cloudflare:workers";
import { loadEntry } from "./module-runner.ts";

// workerd needs a Worker's exports when it starts, and in development the app's code comes later. These pass each call on.

type Methods = Record<string, ((...args: unknown[]) => unknown) | undefined>;

function call(target: unknown, owner: string, method: string, args: unknown[]): unknown {
  if (typeof (target as Methods)[method] !== "function") throw new TypeError(`${owner} has no method ${method}().`);
  return (target as Methods)[method]!(...args);
}

export function handlers(entry: string): Methods {
  const forward =
    (name: string) =>
    async (...args: unknown[]) =>
      call((await loadEntry(entry)).default, "The Worker", name, args);
  return Object.fromEntries(["fetch", "scheduled", "queue", "email"].map((name) => [name, forward(name)]));
}

export function durableObject(entry: string, name: string): unknown {
  return class extends DurableObject {
    constructor(state: DurableObjectState, env: Cloudflare.Env) {
      super(state, env);
      let instance: Promise<unknown> | undefined;
      const create = async (): Promise<unknown> =>
        Reflect.construct((await loadEntry(entry))[name] as () => unknown, [state, env]);
      return new Proxy(this, {
        get: (own, method) =>
          typeof method === "symbol" || method === "then" || method in own
            ? Reflect.get(own, method)
            : async (...args: unknown[]) =>
                call(await (instance ??= state.blockConcurrencyWhile(create)), name, method, args),
      });
    }
  };
}

export function workflow(entry: string, name: string): unknown {
  return class extends WorkflowEntrypoint {
    override async run(...args: unknown[]): Promise<unknown> {
      const instance = Reflect.construct((await loadEntry(entry))[name] as () => unknown, [this.ctx, this.env]);
      return call(instance, name, "run", args);
    }
  };
}
