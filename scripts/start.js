import { install, runOrExit } from "./toolchain.js";

await install();
await runOrExit("wrangler", ["dev", ...process.argv.slice(2)]);
