/**
 * The order of the rooms in each top-level folder, top to bottom. A room is a folder or a loose file, and imports only
 * rooms on later lines. `x/*` makes a room of everything in `x/`. The linter holds this order, and
 * docs/architecture.md draws it.
 *
 * @type {Record<string, { uses: string[], lines: [rooms: string, job: string][] }>}
 */
export const LAYERS = {
  worker: {
    uses: ["client", "protocol"],
    lines: [
      ["entries prerender dev", "One way each of running the rest"],
      ["pipeline", "URL, rules, proxy, and then which responder"],
      ["actions pages-router", "Responders that may end in a page of app/"],
      ["app-router handlers images owner", "One responder each"],
      ["api route-cache", "The server's next/*; where a route meets the store"],
      ["data-cache survey", 'fetch, "use cache", invalidation; segment options'],
      ["store render", "Entries and proof; Flight, HTML and metadata"],
      ["archive payload", "What earlier deployments left; the router's replies"],
      ["ledger node", "The Durable Objects; what code for Node expects"],
      ["request", "Who asks, and what the app's code may do"],
      ["routes http platform", "The route table; Request and Response; time, settings"],
    ],
  },
  client: {
    uses: ["protocol"],
    lines: [
      ["older-react", "Lets the rest run on React 18, for pages/"],
      ["entries api compat", "Each router's first script; next/* and next/dist/*"],
      ["pages dev", "The Pages Router; hot updates"],
      ["router", "Fetches, history and prefetching"],
      ["links content", "Hrefs and links in view; images and scripts"],
      ["tree", "The React tree"],
      ["planner", "Pure decisions about a navigation"],
    ],
  },
  build: {
    uses: ["protocol"],
    lines: [
      ["bin", "Starts Node on TypeScript"],
      ["cli load-typescript", "Parses arguments and prints errors; hooks into Node's loader"],
      ["commands strip-types", "init, check, dev, build, compare and the owner's; what the hook does"],
      ["assembly", "Lists the features, and makes Vite's config"],
      ["features/*", "One folder each; none imports another"],
      ["bundling", "What features share"],
      ["routes", "app/ and pages/ as a graph"],
      ["project", "Config, .env and Wrangler's config as plain data"],
      ["messages", "Errors and tables"],
    ],
  },
  protocol: {
    uses: [],
    lines: [
      ["description payload navigation-api open-params", "What the build tells the Worker; frames and heads"],
      ["segments envelope hints cache pages rules content", "One format or rule each"],
      [
        "route-trie route-table signals page-props direct-reads client-reference dev node",
        "Matching, and small shared types",
      ],
      [
        "folder path json http bytes fingerprint computed-imports only-on-server preview",
        "Spellings, and helpers without imports",
      ],
    ],
  },
};

/** The picture in docs/architecture.md. */
export function drawLayers() {
  const lines = Object.values(LAYERS).flatMap((folder) => folder.lines);
  const spell = (rooms) => rooms.replaceAll(" ", " · ");
  const width = Math.max(...lines.map(([rooms]) => spell(rooms).length).filter((length) => length < 50));
  return Object.entries(LAYERS)
    .map(([name, { lines }]) =>
      [`${name}/`, ...lines.map(([rooms, job]) => `  ${spell(rooms).padEnd(width)}  ${job}`)].join("\n"),
    )
    .join("\n\n");
}

/** Where a file stands, given its path from the repository's root. `line` is -1 if its room is not listed. */
function placeOf(path) {
  const [folder, ...names] = path.split("/").map((name) => name.replace(/\..*/, ""));
  const lineOf = (room) => LAYERS[folder].lines.findIndex(([rooms]) => rooms.split(" ").includes(room));
  if (!Object.hasOwn(LAYERS, folder)) return { folder };
  const shared = lineOf(`${names[0]}/*`);
  return shared < 0
    ? { folder, room: names[0], line: lineOf(names[0]) }
    : { folder, room: `${names[0]}/${names[1]}`, line: shared };
}

/** Why the file `from` may not import the file `to`, if it may not. */
export function refuseImport(from, to) {
  const [own, other] = [placeOf(from), placeOf(to)];
  // Declarations of generated modules name the types of every room.
  if (!own.room || from.endsWith(".d.ts") || ["types", "package"].includes(other.folder)) return undefined;
  const unlisted = [own, other].find(({ line }) => line === -1);
  if (unlisted)
    return `${unlisted.folder}/${unlisted.room} is no listed room. Add it to scripts/layers.js, and run \`npm run docs\`.`;
  if (own.folder !== other.folder) {
    return LAYERS[own.folder].uses.includes(other.folder)
      ? undefined
      : `${own.folder}/ may not import ${other.folder}/. Put what both need in protocol/.`;
  }
  if (own.room === other.room || own.line < other.line) return undefined;
  return `${own.folder}/${own.room} may import only rooms below it, and ${other.room} is not. Move the code down, or pass it in as an argument.`;
}
