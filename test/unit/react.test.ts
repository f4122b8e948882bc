import { expect, test } from "vitest";
import { chooseReact } from "../../build/project/dependencies/react.ts";
import { temporaryFolder, writeFiles } from "../support/app.ts";

const OURS = "19.3.1";

test.each([
  // react, react-dom, Flight, has app/, then the server's and the browser's React
  ["19.2.9", "19.2.9", "19.2.9", true, OURS, OURS],
  ["19.3.10", "19.3.10", "19.3.0", true, "19.3.10", "19.3.10"],
  ["19.3.2", "19.3.1", undefined, true, OURS, OURS],
  ["19.4.0", "19.4.0", undefined, true, OURS, OURS],
  ["19.4.0", "19.4.0", "19.4.0", true, "19.4.0", "19.4.0"],
  ["19.3.1-canary-1", "19.3.1-canary-1", "19.3.1-canary-1", true, OURS, OURS],
  ["19.0.0", "19.0.0", undefined, false, OURS, "19.0.0"],
  ["17.0.2", "17.0.2", undefined, false, OURS, OURS],
  [undefined, undefined, undefined, false, OURS, OURS],
])("react %s, react-dom %s, Flight %s, app/ %s", (react, dom, flight, app, server, client) => {
  const root = temporaryFolder();
  for (const [name, version] of Object.entries({ react, "react-dom": dom, "react-server-dom-webpack": flight })) {
    if (version) writeFiles(root, { [`node_modules/${name}/package.json`]: JSON.stringify({ version }) });
  }
  const chosen = chooseReact(root, { app, pages: !app }, () => {});
  expect([chosen.server.react.version, chosen.client.react.version]).toEqual([server, client]);
  expect(chosen.flightDir.startsWith(root)).toBe(flight === "19.4.0");
});
