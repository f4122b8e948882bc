#!/usr/bin/env node
await import("./load-typescript.js");
await import("./cli.ts");
