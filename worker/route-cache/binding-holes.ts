import { postpone } from "../request/fill.ts";

const guarded = new WeakSet<object>();

/** In a shell, what stands for any member of a binding: every call gives the same, and awaiting it leaves a hole. */
export function holeFor(name: string): unknown {
  const hole = postpone(`the binding ${name}`);
  const endless: unknown =
    hole &&
    new Proxy(() => {}, {
      get: (_, key) => (key === "then" ? hole.then.bind(hole) : typeof key === "symbol" ? undefined : endless),
      apply: () => endless,
    });
  return endless;
}

/**
 * A binding can answer without ever leaving the thread, and so within the one task that a shell gets. Its answer would
 * then be stored as if it were constant. The bindings themselves are changed, because modules keep references to them.
 */
export function guardBindings(env: Record<string, unknown>): void {
  for (const [name, binding] of Object.entries(env)) {
    if (typeof binding !== "object" || binding === null || guarded.has(binding) || /^(SELVAGE_|ASSETS$)/.test(name))
      continue;
    guarded.add(binding);
    const prototype: object | null = Object.getPrototypeOf(binding);
    // Variables that hold JSON are no bindings.
    if (prototype !== null && prototype !== Object.prototype && !Array.isArray(binding))
      guard(name, binding, prototype);
  }
}

function guard(name: string, binding: object, prototype: object): void {
  const guarding = new Proxy(prototype, {
    get(_, key) {
      const hole = typeof key === "string" && key !== "then" && key !== "constructor" ? holeFor(name) : undefined;
      if (hole || key in prototype) return hole ?? Reflect.get(prototype, key, binding);
      // The platform supplies the methods of a service only where no prototype claims them, and a proxy claims all.
      Object.setPrototypeOf(binding, prototype);
      const method: unknown = Reflect.get(binding, key);
      Object.setPrototypeOf(binding, guarding);
      return method;
    },
  });
  Object.setPrototypeOf(binding, guarding);
}
