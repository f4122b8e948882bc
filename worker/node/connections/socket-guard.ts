import type { Socket } from "node:net";
import { currentScope, type Invocation } from "../../request/scope.ts";

function explain(packages: string[]): string {
  return `A connection that ${packages.join(" or ")} opened in one request was used in another, which Workers forbids. Create that client inside the function that uses it, and not in a module or on globalThis.`;
}

/** Says in our words what went wrong where a library that is no known driver keeps a socket. */
export function guardSockets(packages: string[]): void {
  const owners = new WeakMap<Socket, Invocation | undefined>();
  const { prototype } = (process.getBuiltinModule("node:net") as typeof import("node:net")).Socket;
  const { connect, write } = prototype;
  prototype.connect = function (this: Socket, ...values: unknown[]) {
    owners.set(this, currentScope()?.invocation);
    return Reflect.apply(connect, this, values);
  };
  prototype.write = function (this: Socket, ...values: unknown[]) {
    const [owner, user] = [owners.get(this), currentScope()?.invocation];
    if (!owner || !user || owner === user) return Reflect.apply(write, this, values);
    // The library may well swallow the error, and wait for ever.
    console.error(explain(packages));
    throw new Error(explain(packages));
  };
}
