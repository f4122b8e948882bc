// A closed-loop load generator that lets every request finish, so CPU time divides by an exact count.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { headers } from "./routes.mjs";

const connections = 8;

function request(client, path) {
  return new Promise((resolve, reject) => {
    let status;
    const handler = {
      onRequestStart() {},
      onResponseStart: (_, code) => (status = code),
      onResponseData() {},
      onResponseEnd: () => resolve(status),
      onResponseError: (_, error) => reject(error),
    };
    client.dispatch({ method: "GET", path, headers }, handler);
  });
}

export async function load({ origin, path, server, seconds, maxRequests = Infinity }, tools) {
  const { Client } = tools.require("undici");
  const clients = Array.from(
    { length: connections },
    () => new Client(origin, { headersTimeout: 60_000, bodyTimeout: 60_000 }),
  );
  const [cpuStart, start] = [server.cpuMs(), performance.now()];
  let requests = 0;
  await Promise.all(
    clients.map(async (client) => {
      while (performance.now() - start < seconds * 1000 && requests < maxRequests) {
        requests += 1;
        assert.equal(await request(client, path), 200, `${path} failed under load`);
      }
    }),
  );
  const elapsed = (performance.now() - start) / 1000;
  await sleep(30); // Work handed to waitUntil belongs to these requests too.
  const cpuMs = (server.cpuMs() - cpuStart) / requests;
  await Promise.all(clients.map((client) => client.close()));
  return { cpuMs, perSecond: requests / elapsed };
}
