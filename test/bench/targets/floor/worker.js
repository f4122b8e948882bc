// The least a Worker can do: constant bytes for whatever could be cached, and bare React for the dynamic pages.
import built from "./dist/built.bin";
import docs from "./dist/docs.bin";
import home from "./dist/home.bin";
import onDemand from "./dist/on-demand.bin";
import products from "./dist/products.txt";

const constant = { "/": home, "/docs/getting-started": docs, "/products/1": built, "/products/150": onDemand };
const html = { headers: { "content-type": "text/html; charset=utf-8" } };
const json = { headers: { "content-type": "application/json" } };
let react;

export default {
  async fetch(request) {
    const path = request.url.slice(request.url.indexOf("/", "https://".length));
    if (path in constant) return new Response(constant[path], html);
    if (path === "/api/products")
      return new Response(`{"stamp":"stamp-${Math.random().toFixed(12).slice(2)}","products":${products}}`, json);
    react ??= await import("./dist/rsc/index.js");
    return new Response(await react.render(path), html);
  },
};
