import { execFileSync, spawn, type SpawnOptions } from "node:child_process";
import { chownSync, existsSync, readdirSync } from "node:fs";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { atEnd, checkout, temporaryFolder } from "./app.ts";

export interface Database {
  url: string;
  /** How many connections the server holds now. */
  open(): number;
  /** PGlite has one session, and its server can lock up when several connections are busy at once. */
  isSerial?: boolean;
}

const DEBIAN_POSTGRES = "/usr/lib/postgresql";

function findProgram(name: string): string | undefined {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  const folders = [
    ...process.env.PATH.split(delimiter),
    "/usr/sbin",
    ...versions.map((it) => join(DEBIAN_POSTGRES, it, "bin")),
  ];
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

async function listen(onSocket?: (socket: Socket) => void) {
  const server = createServer(onSocket);
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  return { server, port: (server.address() as AddressInfo).port };
}

function accepts(port: number): Promise<boolean> {
  const socket = connect(port, "127.0.0.1");
  return new Promise<boolean>((done) => socket.on("connect", () => done(true)).on("error", () => done(false))).finally(
    () => socket.destroy(),
  );
}

/** Runs a server until the test file ends, behind a relay that counts its connections. */
async function start(url: string, program: string, args: (port: string) => string[], options: SpawnOptions = {}) {
  const free = await listen();
  await new Promise((closed) => free.server.close(closed));
  const server = spawn(program, args(String(free.port)), { stdio: "ignore", ...options });
  atEnd(
    () =>
      server.exitCode ??
      new Promise((exited) => server.once("exit", exited).kill(program.endsWith("postgres") ? "SIGINT" : "SIGKILL")),
  );
  while (!(await accepts(free.port))) {
    if (server.exitCode !== null) throw new Error(`${program} did not start.`);
    await sleep(100);
  }
  const sockets = new Set<Socket>();
  const relay = await listen((socket) => {
    const upstream = connect(free.port, "127.0.0.1").setNoDelay();
    sockets.add(socket.setNoDelay());
    const close = () => (sockets.delete(socket), socket.destroy(), upstream.destroy());
    for (const side of [socket, upstream]) side.on("error", close).on("close", close);
    socket.pipe(upstream).pipe(socket);
  });
  atEnd(() => (relay.server.close(), sockets.forEach((socket) => socket.destroy())));
  return { url: url.replace("PORT", String(relay.port)), open: () => sockets.size };
}

async function startPostgres(): Promise<Database> {
  const url = "postgres://postgres:secret@127.0.0.1:PORT/postgres";
  const [initdb, postgres] = [findProgram("initdb"), findProgram("postgres")];
  if (!initdb || !postgres) {
    console.warn("PostgreSQL is not installed, so PGlite stands in for it, and overlapping requests are left out.");
    const program = join(checkout, "node_modules/.bin/pglite-server");
    return { ...(await start(url, program, (port) => ["-p", port, "-m", "300"])), isSerial: true };
  }
  const cwd = temporaryFolder();
  // It refuses to run as root.
  const idOf = (flag: string) => Number(execFileSync("id", [flag, "nobody"]));
  const user = process.getuid?.() === 0 ? { uid: idOf("-u"), gid: idOf("-g") } : undefined;
  if (user) chownSync(cwd, user.uid, user.gid);
  execFileSync(initdb, ["-A", "trust", "-U", "postgres", "--no-sync", "-D", "data"], { ...user, cwd, stdio: "ignore" });
  const args = (port: string) => ["-D", "data", "-p", port, "-k", cwd, "-h", "127.0.0.1", "-F", "-N", "300"];
  return start(url, postgres, args, { ...user, cwd });
}

function ifInstalled(name: string, run: (program: string, folder: string) => Promise<Database>) {
  const program = findProgram(name);
  if (!program) console.warn(`${name} is not on PATH, so the tests of its drivers are left out.`);
  return program && run(program, temporaryFolder());
}

/** The servers that this machine has. PostgreSQL is always among them. */
export async function startDatabases(): Promise<Record<string, Database | undefined>> {
  const [postgres, redis, mysql, mongo] = await Promise.all([
    startPostgres(),
    ifInstalled("redis-server", (program, cwd) =>
      start("redis://127.0.0.1:PORT", program, (port) => ["--port", port, "--bind", "127.0.0.1", "--save", ""], {
        cwd,
      }),
    ),
    ifInstalled("mariadbd", (program, folder) => {
      const own = ["--no-defaults", `--datadir=${folder}`, `--socket=${folder}/socket`, "--bind-address=127.0.0.1"];
      const open = [
        "--skip-grant-tables",
        "--max-connections=300",
        ...(process.getuid?.() === 0 ? ["--user=root"] : []),
      ];
      return start("mysql://root@127.0.0.1:PORT", program, (port) => [...own, ...open, `--port=${port}`]);
    }),
    ifInstalled("mongod", (program, folder) =>
      start("mongodb://127.0.0.1:PORT/shop", program, (port) => ["--port", port, "--dbpath", folder, "--nounixsocket"]),
    ),
  ]);
  return { postgres, redis, mysql, mongo };
}
