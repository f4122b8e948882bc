import { resolve } from "node:path";
import rsc from "@vitejs/plugin-rsc";
import { defineConfig } from "vite";

const server = { resolve: { noExternal: true }, build: { minify: true, rolldownOptions: { platform: "neutral" } } };

export default defineConfig({
  plugins: [rsc({ entries: { rsc: "bare/rsc.jsx", ssr: "bare/ssr.js", client: "bare/client.js" } })],
  define: { "process.env.NODE_ENV": '"production"' },
  resolve: {
    alias: [
      { find: "next/link", replacement: resolve("bare/link.jsx") },
      { find: /^next\/.*/, replacement: resolve("bare/next.js") },
    ],
  },
  environments: { rsc: server, ssr: server },
});
