export type Flags = Record<string, string | string[] | boolean | undefined>;

export interface Command {
  /** "[folder]" is the app's root, by default the current folder. Any other argument is required. */
  argument: string;
  summary: string;
  /** An option without a `value` is a switch. */
  options?: Record<string, { value?: string; multiple?: boolean; help: string }>;
  run(argument: string, flags: Flags): Promise<void>;
}

export const COMMANDS: Record<string, Command> = {
  init: {
    argument: "[folder]",
    summary: "Write wrangler.jsonc, or add what it lacks",
    run: async (root) => (await import("./init/init.ts")).init(root),
  },
  build: {
    argument: "[folder]",
    summary: "Build the Worker and its assets into .selvage/",
    run: async (root) => (await import("./build.ts")).build(root),
  },
};
