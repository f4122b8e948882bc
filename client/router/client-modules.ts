import { preinit, preloadModule } from "react-dom";
import inEntry from "virtual:vite-rsc/client-references";
import { FILES_MARK } from "../../protocol/client-reference.ts";

type Group = Record<string, object | undefined>;

/** The errors of files that could not be loaded. */
export const missingFiles = new WeakSet<object>();

const loads = new Map<string, Promise<object>>();

async function load(id: string): Promise<object> {
  const [key, list = ""] = id.split(FILES_MARK);
  const files = list.split(" ").filter(Boolean);
  const [script, ...imports] = files.filter((file) => file.endsWith(".js"));
  for (const file of imports) preloadModule(file);
  try {
    const group: Group = script ? await import(/* @vite-ignore */ script) : inEntry;
    // A page links the styles of the components that it imports. This is for one that an action returns.
    const get = (exports: object, name: string): unknown => {
      if (name !== "then")
        for (const file of files) if (file.endsWith(".css")) preinit(file, { as: "style", precedence: "app" });
      return Reflect.get(exports, name);
    };
    return new Proxy(group[`export_${key}`]!, { get });
  } catch (error) {
    missingFiles.add(Object(error));
    throw error;
  }
}

/** Gives React's Flight client its way to the app's client components. */
export function loadClientModules(): void {
  Object.assign(self, { __vite_rsc_require__: (id: string) => loads.get(id) ?? loads.set(id, load(id)).get(id) });
  addEventListener("vite:preloadError", (event) => missingFiles.add((event as Event & { payload: object }).payload));
}
