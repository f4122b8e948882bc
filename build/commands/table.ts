import { LOCAL_VARIABLE } from "../../protocol/dev/messages.ts";

export type Flags = Record<string, string | string[] | boolean | undefined>;

export interface Command {
  /** "[folder]" is the app's root, by default the current folder. One in angle brackets is required. */
  argument: string;
  summary: string;
  /** An option without a `value` is a switch. */
  options?: Record<string, { value?: string; short?: string; multiple?: boolean; help: string }>;
  /** The exit code of a failure, where 1 means something else. */
  failureCode?: number;
  run(argument: string, flags: Flags, all: string[]): Promise<void>;
}

const json = { help: "Print the answer as JSON" };
const address = {
  port: { value: "N", short: "p", help: "By default PORT, or else 3000" },
  hostname: { value: "HOST", short: "H", help: "By default localhost" },
};

export const COMMANDS: Record<string, Command> = {
  init: {
    argument: "[folder]",
    summary: "Write wrangler.jsonc, or add what it lacks",
    run: async (root) => (await import("./init/init.ts")).init(root),
  },
  dev: {
    argument: "[folder]",
    summary: "Run the app in workerd, and show each edit at once",
    options: address,
    run: async (root, flags) => (await import("./dev/dev.ts")).dev(root, flags),
  },
  build: {
    argument: "[folder]",
    summary: "Build the Worker and its assets into .selvage/",
    options: {
      analyze: { help: "Also write .selvage/analysis.html, which shows what fills each bundle" },
      "with-scripts": { help: "Also run what the app's build script runs before and after next build" },
      typecheck: { help: "Stop on a type error" },
      "typecheck-deploys": { help: "The same, but only when Wrangler deploys" },
    },
    async run(root, flags) {
      if (process.env[LOCAL_VARIABLE]) return;
      if (!flags["with-scripts"]) return (await import("./build.ts")).build(root, flags);
      const others = Object.keys(flags).filter((flag) => flag !== "with-scripts");
      (await import("./with-scripts.ts")).buildWithScripts(
        root,
        others.map((flag) => `--${flag}`),
      );
    },
  },
  start: {
    argument: "[folder]",
    summary: "Serve the last build in workerd",
    options: address,
    run: async (root, flags) => (await import("./start.ts")).start(root, flags),
  },
  typegen: {
    argument: "[folder]",
    summary: "Write the types of the app's routes",
    run: async (root) => (await import("./typegen.ts")).typegen(root),
  },
  check: {
    argument: "[folder]",
    summary: "List what will not work on Workers, in the app or its packages",
    async run(root) {
      if (!(await (await import("./check/check.ts")).check(root, "bundles"))) process.exitCode = 1;
    },
  },
  compare: {
    argument: "[url url]",
    summary: "Compare the app on Next.js and on selvage, or two sites, in a browser",
    options: {
      limit: { value: "N", help: "How many pages, by default 100" },
      header: { value: "<line>", multiple: true, help: 'Send "Name: value" to the two sites' },
      cookie: { value: "<pair>", multiple: true, help: "Send name=value to the two sites" },
      "other-origins": { help: "Let pages load from other origins too" },
      report: { value: "<file>", help: "By default .selvage/compare.html" },
      json,
    },
    failureCode: 2,
    async run(_first, flags, urls) {
      if (!(await (await import("./compare/compare.ts")).compare(urls, flags))) process.exitCode = 1;
    },
  },
  status: {
    argument: "<url>",
    summary: "List a site's deployments and its epoch",
    options: { json },
    run: async (url, flags) => (await import("./owner/owner.ts")).status(url, flags),
  },
  inspect: {
    argument: "<url>",
    summary: "Say why that page is fresh, stale or dynamic",
    options: { json },
    run: async (url, flags) => (await import("./owner/owner.ts")).inspect(url, flags),
  },
  purge: {
    argument: "<url>",
    summary: "Invalidate pages and data of a site",
    options: {
      path: { value: "<path>", multiple: true, help: "A URL's path or a route's pattern, as for revalidatePath" },
      layout: { help: "Also everything below each path" },
      tag: { value: "<tag>", multiple: true, help: "A cache tag" },
      json,
    },
    run: async (url, flags) => (await import("./owner/owner.ts")).purge(url, flags),
  },
};
