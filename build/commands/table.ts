export type Flags = Record<string, string | string[] | boolean | undefined>;

export interface Command {
  /** "[folder]" is the app's root, by default the current folder. Any other argument is required. */
  argument: string;
  summary: string;
  /** An option without a `value` is a switch. */
  options?: Record<string, { value?: string; multiple?: boolean; help: string }>;
  run(argument: string, flags: Flags): Promise<void>;
}

const json = { help: "Print the answer as JSON" };

export const COMMANDS: Record<string, Command> = {
  init: {
    argument: "[folder]",
    summary: "Write wrangler.jsonc, or add what it lacks",
    run: async (root) => (await import("./init/init.ts")).init(root),
  },
  dev: {
    argument: "[folder]",
    summary: "Run the app in workerd, and show each edit at once",
    options: {
      port: { value: "N", help: "By default PORT, or else 3000" },
      hostname: { value: "HOST", help: "By default localhost" },
    },
    run: async (root, flags) => (await import("./dev/dev.ts")).dev(root, flags),
  },
  build: {
    argument: "[folder]",
    summary: "Build the Worker and its assets into .selvage/",
    options: {
      analyze: { help: "Also write .selvage/analysis.html, which shows what fills each bundle" },
      "with-scripts": { help: "Also run what the app's build script runs before and after next build" },
    },
    async run(root, flags) {
      if (!flags["with-scripts"]) return (await import("./build.ts")).build(root, flags);
      (await import("./with-scripts.ts")).buildWithScripts(root, flags.analyze ? ["--analyze"] : []);
    },
  },
  check: {
    argument: "[folder]",
    summary: "List what will not work on Workers, in the app or its packages",
    async run(root) {
      if (!(await (await import("./check/check.ts")).check(root, "bundles"))) process.exitCode = 1;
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
