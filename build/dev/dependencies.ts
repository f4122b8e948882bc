import { join } from "node:path";
import type { Plugin } from "vite";
import { findReact } from "../bundle/react.ts";
import type { BuildContext } from "../context.ts";

const FLIGHT_CLIENT = "react-server-dom-webpack/client.browser";
const REACT = ["react", "react-dom", "react-dom/client", "react/jsx-runtime", "react/jsx-dev-runtime", FLIGHT_CLIENT];

/** Decides which packages Vite bundles ahead. */
export function dependencies({ project }: BuildContext): Plugin {
  const { flightDir } = findReact(project.root);
  return {
    name: "selvage:dev-dependencies",
    enforce: "post",
    config: () => ({ resolve: { alias: { [FLIGHT_CLIENT]: `${flightDir}/client.browser.js` } } }),
    configEnvironment(name, environment) {
      // On the server, bundling would join "use client" files with the rest, and a late find would reload React.
      if (name !== "client") return void (environment.optimizeDeps = { noDiscovery: true, include: [] });
      environment.optimizeDeps = {
        ...environment.optimizeDeps,
        // A package that turns up later costs a reload, so all are looked for at the start.
        entries: [join(project.sourceDir, "{app,pages}/**/*.{js,jsx,ts,tsx}")],
        include: REACT,
        exclude: ["next", "@vitejs/plugin-rsc", "server-only", "client-only", "cloudflare:workers"],
        rolldownOptions: { moduleTypes: { ".js": "jsx" } },
      };
    },
  };
}
