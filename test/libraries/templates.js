// Makes an app from each template of create-next-app, and runs the browser runner on them. The apps stay untouched.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const TEMPLATES = {
  "app-tw": "--ts --app --tailwind",
  "app-js": "--js --app --no-tailwind --src-dir",
  "app-compiler": "--ts --app --no-tailwind --react-compiler --cache-components",
  "app-empty": "--ts --app --no-tailwind --empty",
  "app-tw-empty": "--js --app --tailwind --empty",
  "app-api": "--ts --api",
  "pages-tw": "--ts --no-app --tailwind",
  "pages-js": "--js --no-app --no-tailwind --src-dir",
  "pages-empty": "--ts --no-app --no-tailwind --empty",
  "pages-tw-empty": "--js --no-app --tailwind --empty",
};

const apps = fs.mkdtempSync(join(tmpdir(), "selvage-templates-"));
for (const [name, flags] of Object.entries(TEMPLATES)) {
  const args = [name, ...flags.split(" "), "--skip-install", "--disable-git", "--no-linter"];
  execFileSync("npx", ["--yes", "create-next-app@16.4.3", ...args], { cwd: apps, env: { ...process.env, CI: "1" } });
  fs.cpSync(here("template-specs"), join(apps, name, "specs"), { recursive: true });
}

const font = fs.readFileSync(here("../parity/apps/content/app/font/wide.woff2"));
const fonts = createServer(({ url, headers }, response) => {
  const family = new URL(url, "http://fonts").searchParams.get("family")?.split(":")[0];
  const source = `url(http://${headers.host}/font.woff2) format('woff2')`;
  response.end(family ? `/* latin */\n@font-face {\n font-family: '${family}';\n src: ${source};\n}` : font);
}).listen(0, "127.0.0.1");
await once(fonts, "listening");

const env = { ...process.env, SELVAGE_GOOGLE_FONTS_URL: `http://127.0.0.1:${fonts.address().port}` };
const runner = spawn(process.execPath, [here("../parity/run.js"), "--apps", apps, ...process.argv.slice(2)], {
  env,
  stdio: "inherit",
});
[process.exitCode] = await once(runner, "exit");
fonts.close();
fs.rmSync(apps, { recursive: true });
