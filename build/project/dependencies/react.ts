import { createRequire } from "node:module";
import { dirname } from "node:path";
import { findInstalled, type Installed, isAtLeast } from "./installed.ts";
import { normalizePath } from "../normalize-path.ts";
import { packageFile } from "../package-files.ts";

const OLDEST_FOR_PAGES = "18.2.0";

export interface ReactCopy {
  react: Installed;
  "react-dom": Installed;
}

export interface ChosenReact {
  /** Of server components and route handlers. */
  server: ReactCopy;
  /** The folder of `react-server-dom-webpack`, which fits `server`. */
  flightDir: string;
  /** Of HTML rendering and the browser. */
  client: ReactCopy;
}

function findCopy(from: string): ReactCopy | undefined {
  const [react, dom] = [findInstalled("react", from), findInstalled("react-dom", from)];
  return react && dom && react.version === dom.version ? { react, "react-dom": dom } : undefined;
}

/** The RSC plugin holds the Flight package. As a dependency, that one would ask every app to install webpack. */
function ownFlightDir(): string {
  const file = createRequire(import.meta.url).resolve("@vitejs/plugin-rsc/vendor/react-server-dom/client.browser");
  return normalizePath(dirname(file));
}

const minorOf = (version: string) => version.split(".", 2).join(".");

/**
 * As in Next.js, `app/` runs on the framework's React, and `pages/` on the app's. The app's serves for both if it is a
 * matching set and no older than ours, which rules out the Flight versions that let a request run code.
 */
export function chooseReact(
  root: string,
  routers: { app: boolean; pages: boolean },
  warn: (message: string) => void,
): ChosenReact {
  const ours = findCopy(packageFile(""))!;
  const theirs = findCopy(root);
  const version = theirs?.react.version ?? "0.0.0";
  const flight = findInstalled("react-server-dom-webpack", root);
  const isNewEnough = isAtLeast(version, ours.react.version);
  const hasFlight = isNewEnough && flight?.version === version;
  const fitsOurFlight = isNewEnough && !version.includes("-") && minorOf(version) === minorOf(ours.react.version);
  const server = theirs && (hasFlight || fitsOurFlight) ? theirs : ours;
  // Both routers share the browser's chunks, and a bundle holds one React.
  const client = theirs && !routers.app && isAtLeast(version, OLDEST_FOR_PAGES) ? theirs : server;

  const installed = findInstalled("react", root)?.version;
  if (routers.pages && installed && parseInt(installed) !== parseInt(client.react.version)) {
    const reason = routers.app
      ? "it shares its bundles with app/"
      : `selvage needs react and react-dom of one version, ${OLDEST_FOR_PAGES} or later`;
    warn(
      `package.json: pages/ runs on React ${client.react.version}, not on the installed ${installed}, because ${reason}. Check that it uses nothing that React 19 removed, such as findDOMNode or defaultProps on functions.`,
    );
  }
  return { server, client, flightDir: hasFlight ? flight.dir : ownFlightDir() };
}
