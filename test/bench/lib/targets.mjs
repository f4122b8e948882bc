// What to install and run to turn the app into a Wrangler config. Files in ../targets/NAME are laid over the app.
const vite = ["vite@8", "@vitejs/plugin-react", "@vitejs/plugin-rsc", "react-server-dom-webpack@19.3.1"];

export const targets = {
  selvage: {
    repeatsBuild: true,
    packages: ({ pack }) => [pack(), "wrangler@4.173.1"],
    build: [
      ["selvage", "init"],
      ["selvage", "build"],
    ],
  },
  vinext: {
    peer: true,
    repeatsBuild: true,
    forgetsOnRestart: true,
    packages: () => ["vinext@1.4.0", ...vite, "@cloudflare/vite-plugin", "wrangler@4.173.1"],
    build: [["vite", "build"]],
  },
  opennext: {
    peer: true,
    // This adapter answers 500 to every render on Next.js 16.5.
    packages: () => ["next@16.4.6", "@opennextjs/cloudflare@1.20.18", "wrangler@4.173.1"],
    build: [["opennextjs-cloudflare", "build"]],
    populate: [["opennextjs-cloudflare", "populateCache", "local", "--cacheChunkSize", "1000"]],
  },
  floor: {
    serverOnly: true,
    packages: () => vite,
    build: [
      ["vite", "build"],
      ["node", "prerender.mjs"],
    ],
  },
};
