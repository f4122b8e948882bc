// Times `selvage dev` beside `next dev`: from a cold start to a hydrated page, and from saving a file to seeing it.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { connect, createServer } from "node:net";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { findChromium } from "../../support/chromium.js";
import { appPackages, install, pack } from "./workspace.mjs";

const MUI_PACKAGES = `@mui/material@9.6.0 @mui/material-nextjs@9.5.0 @emotion/cache@11.14.0 @emotion/react@11.14.0
  @emotion/styled@11.14.1`.split(/\s+/);
const MUI_PARTS =
  `Accordion AccordionDetails AccordionSummary Alert AppBar Autocomplete Avatar Button Card Chip Dialog Stack
  Switch Tab Tabs TextField Toolbar Tooltip Typography`.split(/\s+/);

const panel = (word, imports, body) => `"use client";
import { useEffect } from "react";
${imports}
export function Panel() {
  useEffect(() => void (document.body.dataset.hydrated = "yes"), []);
  return <section><p id="client">${word}</p>${body}</section>;
}`;
const home = (word, imports, body) => `import { Panel } from "./panel";
${imports}
export default function Home() {
  return <main><p id="server">${word}</p>${body}<Panel /></main>;
}`;
const layout = (imports, body) => `import "./site.css";
${imports}
export default function Layout({ children }) {
  return <html lang="en"><body>${body}</body></html>;
}`;

const apps = {
  small: {
    layout: layout("", "{children}"),
    server: (word) => home(word, 'import Link from "next/link";', '<Link href="/">Home</Link>'),
    client: (word) => panel(word, "", "<button>Save</button>"),
  },
  MUI: {
    layout: layout(
      'import { AppRouterCacheProvider } from "@mui/material-nextjs/v16-appRouter";',
      "<AppRouterCacheProvider>{children}</AppRouterCacheProvider>",
    ),
    server: (word) => home(word, 'import { Typography } from "@mui/material";', "<Typography>Orders</Typography>"),
    client: (word) =>
      panel(
        word,
        `import { ${MUI_PARTS} } from "@mui/material";`,
        `<AppBar position="static"><Toolbar><Typography>Shop</Typography><Avatar>S</Avatar></Toolbar></AppBar>
        <Tabs value={0}><Tab label="Open" /></Tabs><Alert>Saved</Alert><Dialog open={false} />
        <Accordion><AccordionSummary>More</AccordionSummary><AccordionDetails>Details</AccordionDetails></Accordion>
        <Card><Stack><Chip label="Wool" /><Switch /><Tooltip title="Save"><Button>Save</Button></Tooltip>
        <Autocomplete options={["Silk"]} renderInput={(props) => <TextField {...props} />} /></Stack></Card>`,
      ),
  },
};
const EDITED = { client: "app/panel.jsx", server: "app/page.jsx" };
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function write(folder, name, text) {
  fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
  fs.writeFileSync(join(folder, name), text);
}

/** A fresh copy, so that neither server finds a cache from the start before. */
function writeApp(folder, app) {
  for (const entry of fs.readdirSync(folder)) {
    if (!/^(node_modules|package.*json)$/.test(entry)) fs.rmSync(join(folder, entry), { recursive: true });
  }
  fs.rmSync(join(folder, "node_modules/.cache"), { recursive: true, force: true });
  write(folder, "app/site.css", "p { color: teal; }");
  write(folder, "app/layout.jsx", app.layout);
  for (const [side, file] of Object.entries(EDITED)) write(folder, file, app[side]("first"));
}

async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A server may open and close its port to see whether it is free, so it must answer twice. */
async function untilListening(port, server) {
  for (let answers = 0; answers < 2; await sleep(10)) {
    if (server.exitCode !== null) throw new Error(`${server.spawnfile} ended before it listened.`);
    const socket = connect(port, "127.0.0.1");
    answers = (await once(socket, "connect").catch(() => false)) ? answers + 1 : 0;
    socket.destroy();
  }
}

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function timeEdits(page, folder, app, side) {
  const times = [];
  for (const word of ["one", "two", "three", "four", "five"]) {
    await sleep(400);
    const isShown = ([id, text]) => document.getElementById(id)?.textContent === text;
    const shown = page.waitForFunction(isShown, [side, word], { polling: 5 });
    times.push(await timed(() => (write(folder, EDITED[side], app[side](word)), shown)));
  }
  return median(times);
}

async function measure(browser, command, folder, app) {
  const bin = join(folder, "node_modules/.bin", command);
  writeApp(folder, app);
  if (command === "selvage") execFileSync(bin, ["init"], { cwd: folder });
  const [port, page] = [await freePort(), await browser.newPage()];
  let loads = 0;
  page.on("request", (request) => (loads += Number(request.isNavigationRequest())));
  const server = spawn(bin, ["dev", "-p", String(port), "-H", "127.0.0.1"], { cwd: folder, detached: true });
  server.stdout.resume();
  server.stderr.pipe(process.stderr);
  try {
    const start = await timed(async () => {
      await untilListening(port, server);
      await page.goto(`http://127.0.0.1:${port}/`, { waitUntil: "commit", timeout: 120_000 });
      await page.waitForFunction(() => document.body?.dataset.hydrated, null, { polling: 10, timeout: 120_000 });
    });
    await sleep(1000);
    const client = await timeEdits(page, folder, app, "client");
    const figures = { start, client, server: await timeEdits(page, folder, app, "server") };
    assert.deepEqual(await page.pageErrors(), [], "the page threw");
    assert.equal(loads, 1, `under ${command} the page loaded more than once`);
    return figures;
  } finally {
    await page.close();
    process.kill(-server.pid, "SIGKILL");
  }
}

export async function development({ scratch, project, tools, quick }) {
  const folders = { selvage: join(scratch, "dev-selvage"), next: join(scratch, "dev-next") };
  const shared = [...appPackages, ...MUI_PACKAGES, "--legacy-peer-deps"];
  install(folders.selvage, [...shared, pack(project, scratch), "wrangler@4.173.1"]);
  install(folders.next, [...shared, "next@16.5.2"]);
  const browser = await tools.require("playwright-core").chromium.launch({ executablePath: await findChromium() });

  const lines = ["| ms | selvage dev | next dev | Ratio | Target |", "| - | - | - | - | - |"];
  for (const [name, app] of Object.entries(apps)) {
    const runs = { selvage: [], next: [] };
    for (let round = 0; round < (quick ? 1 : 3); round++) {
      for (const [command, folder] of Object.entries(folders))
        runs[command].push(await measure(browser, command, folder, app));
    }
    for (const [key, label, target] of [
      ["start", "cold start to a hydrated page", 0.7],
      ["client", "edit of a client component", 1],
      ["server", "edit of a server component", 1],
    ]) {
      const [ours, theirs] = Object.values(runs).map((all) => median(all.map((figures) => figures[key])));
      const cells = [`${name}: ${label}`, ours.toFixed(), theirs.toFixed(), (ours / theirs).toFixed(2), target];
      lines.push(`| ${cells.join(" | ")} |`);
    }
  }
  await browser.close();
  return lines.join("\n");
}
