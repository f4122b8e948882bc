import { missing, moot, type Support, supported, supportOf } from "./option-support.ts";

/** The commands and flags of `next`. A flag is written `command:flag`, and `*:` stands for every command. */
export const COMMAND_SUPPORT: Support[] = [
  supported("dev build start typegen *:--help *:-h"),
  supported("dev:--port dev:-p dev:--hostname dev:-H start:--port start:-p start:--hostname start:-H build:--analyze"),
  moot(
    "*:--turbo *:--turbopack *:--webpack *:--custom-webpack *:--experimental-next-config-strip-types build:--no-lint",
    "They are accepted. Selvage has one bundler, and does not lint.",
  ),
  moot(
    "build:--debug build:-d build:--debug-prerender dev:--disable-source-maps start:--keepAliveTimeout",
    "They are accepted. Every failure is shown with its source, and Cloudflare keeps the connections.",
  ),
  missing("analyze", "Run `selvage build --analyze`."),
  missing("dev:--inspect start:--inspect", "Run `wrangler dev`, and press D for the debugger."),
  missing("dev:--experimental-https*", "Run `wrangler dev --local-protocol https`, or put a tunnel in front."),
  missing(
    `build:--no-mangling build:--profile build:--debug-build-paths dev:--no-server-fast-refresh *:--internal-trace
     *:--experimental-app-only *:--experimental-build-mode *:--experimental-debug-memory-usage *:--experimental-upload-trace
     *:--experimental-cpu-prof *:--experimental-new-server`,
    "It tunes the compiler or the Node server of Next.js. Leave it out.",
  ),
  missing(
    "info telemetry upgrade internal experimental-test experimental-request-insights",
    "It is about Next.js itself. Selvage sends no telemetry.",
  ),
];

/** Of a command, or of one of its flags. */
export function supportOfCommand(command: string, flag?: string): Support | undefined {
  const own = supportOf(COMMAND_SUPPORT, command);
  if (!flag || own?.status === "missing") return own;
  return supportOf(COMMAND_SUPPORT, `${command}:${flag}`) ?? supportOf(COMMAND_SUPPORT, `*:${flag}`);
}
