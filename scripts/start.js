import { install, runOrExit } from "./toolchain.js";

await install();
await runOrExit("wrangler", ["d1", "migrations", "apply", "DB", "--local"], { CI: "true" });
await runOrExit("wrangler", ["dev", ...process.argv.slice(2)]);
