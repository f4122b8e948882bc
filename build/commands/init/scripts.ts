import { basename } from "node:path";
import { isRecord } from "../../../protocol/json.ts";
import { ConfigText } from "./config-text.ts";

const SCRIPTS = { preview: "wrangler dev", deploy: "wrangler deploy", upload: "wrangler versions upload" };
const RUNNER = String.raw`(?:(?:npx|bunx|yarn|pnpm(?: exec)?) )?`;
const OTHER_TOOL = String.raw`(?:opennextjs-cloudflare|@opennextjs/cloudflare|vinext(?:-cloudflare)?|@vinext/cloudflare)`;
/** Wrangler builds by itself. */
const BUILD_FIRST = new RegExp(String.raw`${RUNNER}${OTHER_TOOL}(?: build(?: --\S+)*)? && `, "g");
const OTHER_COMMAND = new RegExp(String.raw`${RUNNER}${OTHER_TOOL} (preview|start|deploy|upload)(?: --(?= ))?`, "g");

function movedToWrangler(script: string): string {
  return script
    .replace(BUILD_FIRST, "")
    .replace(
      OTHER_COMMAND,
      (_, name: string) => SCRIPTS[name === "start" ? "preview" : (name as keyof typeof SCRIPTS)],
    );
}

/** Adds `preview` and `deploy` where those names are free, and takes them over where they call OpenNext or vinext. */
export function completeScripts(file: string, text: string, wranglerFile: string): ConfigText {
  const manifest = new ConfigText(file, text);
  const scripts = manifest.get(["scripts"]);
  for (const [name, script] of Object.entries(isRecord(scripts) ? scripts : {})) {
    if (typeof script !== "string") continue;
    const moved = Object.hasOwn(SCRIPTS, name) ? movedToWrangler(script) : script;
    manifest.set(
      ["scripts", name],
      moved.replace(/\bwrangler [^&;|]*/g, (call) =>
        call.replace(/(?<=[ =]|[ =]\.\/)wrangler\.toml\b/, basename(wranglerFile)),
      ),
    );
  }
  for (const name of ["preview", "deploy"] as const) {
    if (manifest.get(["scripts", name]) !== undefined) continue;
    manifest.set(["scripts", name], SCRIPTS[name]);
    manifest.notes.push(`added the script ${name}`);
  }
  return manifest;
}
