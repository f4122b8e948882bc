import { once } from "node:events";
import { connect } from "node:net";
import { expect, test } from "vitest";
import { encodeHints } from "../../../protocol/hints.ts";
import { HINTS_HEADER } from "../../../protocol/http.ts";
import { ROOT_LAYOUT } from "../../support/app.ts";
import { startDatabases } from "../../support/databases.ts";
import { serveInDevelopment } from "../../support/dev-server.ts";
import { serveApp } from "../../support/server.ts";

const servers = await startDatabases();
const { postgres } = servers;

/** Each is kept in a module, as its library's guide says, and sends `say` to its server and back. */
const CLIENTS: Record<string, [server: string, setUp: string, echo: string]> = {
  pool: [
    "postgres",
    `import { pool } from "../../lib/db";`,
    `(await pool.query("select $1::text as it", [say])).rows[0].it`,
  ],
  client: [
    "postgres",
    `import pg from "pg"; const client = new pg.Client(process.env.DATABASE_URL); await client.connect();`,
    `(await client.query("begin"), await client.query("select set_config('my.it', $1, true)", [say]),
      await client.query("select current_setting('my.it') as it").then(async ({ rows }) => (await client.query("commit"), rows[0].it)))`,
  ],
  drizzle: [
    "postgres",
    `import { sql } from "drizzle-orm"; import { drizzle } from "drizzle-orm/postgres-js"; import postgres from "postgres";
    const db = drizzle(postgres(process.env.DATABASE_URL, { prepare: false }));`,
    // The date stays text only if Drizzle's parsers have reached this request's client.
    `db.transaction(async (tx) => { const [row] = await tx.execute(sql\`select \${say}::text as it, now() as at\`); return typeof row.at === "string" && row.it; })`,
  ],
  kysely: [
    "postgres",
    `import { Kysely, PostgresDialect, sql } from "kysely"; import { pool } from "../../lib/db";
    const db = new Kysely({ dialect: new PostgresDialect({ pool }) });`,
    `(await sql\`select \${say}::text as it\`.execute(db)).rows[0].it`,
  ],
  ioredis: [
    "redis",
    `const Redis = require("ioredis"); const redis = new Redis(process.env.REDIS_URL).duplicate();
    redis.defineCommand("say", { numberOfKeys: 0, lua: "return ARGV[1]" });`,
    `redis.status === "ready" && redis.say(say)`,
  ],
  redis: [
    "redis",
    `import { createClient } from "redis"; const redis = await createClient({ url: process.env.REDIS_URL }).on("error", console.error).connect();`,
    `redis.isReady && (await redis.multi().set("it", say).get("it").exec())[1]`,
  ],
  "mysql-pool": [
    "mysql",
    `import mysql from "mysql2/promise"; const pool = mysql.createPool(process.env.MYSQL_URL);`,
    `(await pool.execute("select ? as it", [say]))[0][0].it`,
  ],
  "mysql-connection": [
    "mysql",
    `import mysql from "mysql2/promise"; const connection = await mysql.createConnection(process.env.MYSQL_URL);`,
    `(await connection.query("set @it = ?", [say]), (await connection.query("select cast(@it as char) as it"))[0][0].it)`,
  ],
  mongodb: [
    "mongo",
    `import { MongoClient } from "mongodb"; const client = await new MongoClient(process.env.MONGO_URL).connect();
    const notes = client.db().collection("notes");`,
    `(await notes.findOne({ _id: (await notes.insertOne({ say })).insertedId })).say`,
  ],
  mongoose: [
    "mongo",
    `import mongoose from "mongoose"; const Word = mongoose.model("Word", new mongoose.Schema({ say: String }));`,
    `(await (globalThis.connecting ??= mongoose.connect(process.env.MONGO_URL)), (await Word.findById((await Word.create({ say })).id)).say)`,
  ],
};
const clients = Object.keys(CLIENTS).filter((name) => servers[CLIENTS[name][0]]);
const route = ([, setUp, echo]: string[]) =>
  `${setUp}\nexport async function GET({ nextUrl }) { const say = nextUrl.searchParams.get("say"); return Response.json(await (${echo})); }`;

const app = await serveApp({
  ...ROOT_LAYOUT,
  ...Object.fromEntries(clients.map((name) => [`app/${name}/route.js`, route(CLIENTS[name])])),
  ".env": `DATABASE_URL=${postgres.url}\nREDIS_URL=${servers.redis?.url}\nMYSQL_URL=${servers.mysql?.url}\nMONGO_URL=${servers.mongo?.url}`,
  "wrangler.jsonc": JSON.stringify({
    hyperdrive: [{ binding: "HYPERDRIVE_FAR_URL", id: "far", localConnectionString: postgres.url }],
  }),
  "lib/db.js": `import { Pool } from "pg";
    export const pool = (globalThis.pool ??= new Pool({ connectionString: process.env.DATABASE_URL, idleTimeoutMillis: 0 }));
    export const value = async (sql, ...values) => (await pool.query("select (" + sql + ")::text as it", values)).rows[0].it;
    export const ready = () => pool.query("create table if not exists notes (body text)");`,
  "proxy.js": `import { value } from "./lib/db"; export const config = { matcher: "/gate" };
    export const proxy = async () => new Response(await value("'proxy'"));`,
  "selvage.worker.js": `import app from "selvage/worker"; import { value } from "./lib/db";
    export default { fetch: async (request, ...rest) => request.url.endsWith("/own") ? new Response(await value("'own'")) : app.fetch(request, ...rest) };`,
  "pages/api/old.js": `import { value } from "../../lib/db"; export default async (req, res) => res.send(await value("'pages'"));`,
  "app/far/route.js": `import { Pool } from "pg"; const pool = new Pool({ connectionString: process.env.FAR_URL });
    export const GET = async () => Response.json([process.env.FAR_URL.includes("hyperdrive"), (await pool.query("select 1 as it")).rows[0].it]);`,
  "app/timed/page.js": `import { value } from "../../lib/db"; export const revalidate = 3600;
    export default async () => <p>{await value("random()")}</p>;`,
  "app/expire/route.js": `import { revalidatePath } from "next/cache"; export const POST = () => Response.json(revalidatePath("/timed") ?? null);`,
  "app/shelf/layout.js": `import { value } from "../../lib/db"; export default async ({ children }) => <div>{await value("'shelf layout'")}{children}</div>;`,
  "app/shelf/page.js": `import { connection } from "next/server"; export default async () => (await connection(), null);`,
  "app/stream/page.js": `import { Suspense } from "react"; import { value } from "../../lib/db"; export const dynamic = "force-dynamic";
    const Late = async () => <b>{await scheduler.wait(50).then(() => value("'late'"))}</b>;
    export default async () => <p>{await value("'early'")}<Suspense><Late /></Suspense></p>;`,
  "app/notes/route.js": `import { waitUntil } from "cloudflare:workers"; import { after } from "next/server";
    import { pool, ready, value } from "../../lib/db";
    const add = (body) => pool.query("insert into notes values ($1)", [body]);
    export const GET = async () => new Response(await value("select string_agg(body, ',' order by body) from notes"));
    export async function POST() {
      await ready();
      const { promise, resolve } = Promise.withResolvers();
      const first = add("unawaited");
      after(() => first.then(() => add("after")).then(resolve));
      waitUntil(promise.then(() => scheduler.wait(50)).then(() => add("platform")));
      return new Response("Later");
    }
    export async function DELETE() {
      const client = await pool.connect();
      await client.query("begin; insert into notes values ('never')");
      throw new Error("Left open");
    }
    export const PUT = async () => (await value("1"), new Response(new ReadableStream({ pull: (it) => scheduler.wait(20).then(() => it.enqueue(new Uint8Array(9999))) })));`,
  "node_modules/queue-kit/package.json": `{ "name": "queue-kit" }`,
  "node_modules/queue-kit/index.js": `const net = require("net"); let socket;
    exports.send = (url) => new Promise((sent) => (socket ??= net.connect(url.port, url.hostname)).write("", sent));`,
  "app/queue/route.js": `import { send } from "queue-kit"; export const GET = async () => (await send(new URL(process.env.DATABASE_URL)), new Response());`,
});

/** Asks `count` times, `lanes` at a time, and expects each answer to be its own. */
async function expectEchoes(origin: string, names: string[], count: number, lanes: number, logs = app.logs) {
  const says = Array.from({ length: count }, (_, index) => String(index));
  const [waiting, answers] = [says.values(), []];
  async function ask() {
    for (const say of waiting)
      answers[say] = await (await fetch(`${origin}/${names[Number(say) % names.length]}?say=${say}`)).text();
  }
  await Promise.all(Array.from({ length: postgres.isSerial ? 1 : lanes }, ask));
  const wrong = says.filter((say) => answers[say] !== `"${say}"`).map((say) => names[Number(say) % names.length]);
  expect([...new Set(wrong)], logs().slice(-2000)).toEqual([]);
}

const expectNoConnections = () =>
  expect.poll(() => Object.values(servers).reduce((sum, server) => sum + (server?.open() ?? 0), 0)).toBe(0);

test.each(clients)("%s: requests that come at once to a cold Worker each get their own answer", async (name) => {
  await expectEchoes(app.origin, [name], 12, 6);
});

test.skipIf(postgres.isSerial)(
  "after 1,000 requests, 50 at a time, none has failed and no connection is left",
  async () => {
    await expectEchoes(app.origin, clients, 1000, 50);
    await expectNoConnections();
  },
);

test("one pool serves the proxy, pages/, a body that streams and the app's own Worker entry", async () => {
  for (const _ of [1, 2]) {
    expect([await app.text("/gate"), await app.text("/api/old"), await app.text("/own")]).toEqual([
      "proxy",
      "pages",
      "own",
    ]);
    expect(await app.text("/stream")).toMatch(/early[^]*<b>late<\/b>/);
  }
});

test("a page is built from the database, and regenerated from it", async () => {
  const read = async (cookie = "") => /<p>([\d.e-]+)/.exec(await app.text("/timed", { headers: { cookie } }))[1];
  const seen = new Set([await read()]);
  for (const _ of [1, 2])
    seen.add(await read((await app.fetch("/expire", { method: "POST" })).headers.get("set-cookie").split(";")[0]));
  expect(seen.size).toBe(3);
});

test("a layout that uses a connection is sent again to a client that holds it", async () => {
  const navigate = (hints) => app.text("/shelf?_rsc", { headers: { [HINTS_HEADER]: encodeHints(hints) } });
  const envelope = JSON.parse(/"envelope":(\{.*?\})/.exec(await navigate({}))[1]);
  const payload = await navigate({ envelope, held: ["/", "/shelf"] });
  expect([payload.includes('"html"'), payload.includes("shelf layout")]).toEqual([false, true]);
});

test("work after the response keeps its connection, and an error or a hang-up leaves none", async () => {
  expect(await app.text("/notes", { method: "POST" })).toBe("Later");
  await expectNoConnections();
  expect(await app.text("/notes")).toBe("after,platform,unawaited");
  expect((await app.fetch("/notes", { method: "DELETE" })).status).toBe(500);
  await expectNoConnections();
  const { hostname, port } = new URL(app.origin);
  const socket = connect(Number(port), hostname);
  socket.write("PUT /notes HTTP/1.1\r\nhost: localhost\r\ncontent-length: 0\r\n\r\n");
  await once(socket, "data");
  expect(postgres.open()).toBe(1);
  socket.resetAndDestroy();
  await expectNoConnections();
  expect(await app.text("/notes")).toBe("after,platform,unawaited");
});

test("a Hyperdrive binding takes the place of the variable that it is named after", async () => {
  for (const _ of [1, 2]) expect(await app.text("/far")).toBe("[true,1]");
});

test("another library that keeps a socket is named, with the remedy", async () => {
  expect([(await app.fetch("/queue")).status, (await app.fetch("/queue")).status]).toEqual([200, 500]);
  await expect.poll(app.logs).toMatch(/A connection that queue-kit opened in one request .* Create that client inside/);
});

test("the same clients work in development", async () => {
  const dev = await serveInDevelopment(app.root);
  for (const name of clients) await expectEchoes(dev.origin, [name], 4, 2, () => dev.output);
  await expectNoConnections();
});
