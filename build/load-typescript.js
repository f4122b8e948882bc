// The package ships its TypeScript as it is, so that no install needs a build step. Node does not strip types below
// node_modules, and Node 20 does not strip them at all, so a module hook does.
import module from "node:module";

module.enableCompileCache?.();
if (module.registerHooks) module.registerHooks(await import("./strip-types.js"));
else module.register("./strip-types.js", import.meta.url);
