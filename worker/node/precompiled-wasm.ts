// workerd compiles no Wasm from bytes. Where the build has seen those bytes, the module that it compiled stands in.
import { fingerprint } from "../../protocol/fingerprint.ts";

type Lookup = (source: unknown) => WebAssembly.Module | undefined;

const modules = new Map<string, WebAssembly.Module>();

const find: Lookup = (source) => {
  if (source instanceof ArrayBuffer) return modules.get(fingerprint(new Uint8Array(source)));
  if (!ArrayBuffer.isView(source)) return undefined;
  return modules.get(fingerprint(new Uint8Array(source.buffer, source.byteOffset, source.byteLength)));
};

function install(): void {
  const { Module, instantiate, compile } = WebAssembly as unknown as Record<
    "Module" | "instantiate" | "compile",
    (...values: unknown[]) => object
  >;
  Object.assign(WebAssembly, {
    Module: new Proxy(Module, { construct: (target, values) => find(values[0]) ?? Reflect.construct(target, values) }),
    compile: async (source: unknown) => find(source) ?? compile(source),
    async instantiate(source: unknown, imports?: WebAssembly.Imports) {
      const module = find(source);
      return module ? { module, instance: new WebAssembly.Instance(module, imports) } : instantiate(source, imports);
    },
  });
}

export function precompiled(key: string, module: WebAssembly.Module): void {
  if (modules.size === 0) install();
  modules.set(key, module);
}
