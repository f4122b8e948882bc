import { serveMock } from "./server.ts";

/** An upstream that holds a value for each key and counts its reads. `lib` is a module with which an app reads it. */
export async function serveUpstream() {
  const values = new Map<string, string>();
  const reads = new Map<string, number>();
  const gates = new Map<string, PromiseWithResolvers<void>>();
  const origin = await serveMock(async (request, response) => {
    const key = request.url!.slice(1);
    reads.set(key, (reads.get(key) ?? 0) + 1);
    const value = values.get(key) ?? "none";
    await gates.get(key)?.promise;
    response.writeHead(value === "missing" ? 404 : 200, { "set-cookie": "upstream=secret" }).end(value);
  });
  return {
    origin,
    values,
    readsOf: (key: string) => reads.get(key) ?? 0,
    /** Holds back the answers for `key`, each with the value as it was when asked, until the result is called. */
    hold(key: string) {
      const gate = Promise.withResolvers<void>();
      gates.set(key, gate);
      return gate.resolve;
    },
    lib: `export const read = async (key, init) => (await fetch("${origin}/" + key, init)).text();`,
  };
}
