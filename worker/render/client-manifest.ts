import { createClientManifest } from "@vitejs/plugin-rsc/rsc/server.node";
import assets from "virtual:vite-rsc/assets-manifest";

const byId: Record<string, object | undefined> = Object.create(null);

const built = new Proxy(byId, {
  get(_, id: string) {
    const [key = "", name] = id.split("#");
    return (byId[id] ??= { id: assets.browserIds[key] ?? key, name, chunks: [], async: true });
  },
});

/** Tells React how a payload names each client component. */
export const clientManifest = (): object => (import.meta.env.DEV ? createClientManifest() : built);
