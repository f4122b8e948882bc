// workerd evaluates a module outside any request, where timers and I/O are refused. But what follows an `await` runs
// inside the importing request. So each chunk with the app's code imports, last of all, a module that only awaits.
// It is a module of its own for each chunk, and no line in it, because chunks then still run in their order.
import { writeFileSync } from "node:fs";
import { join, posix } from "node:path";
import MagicString from "magic-string";
import type { Plugin, Rolldown } from "vite";
import { START_UP_LOADER } from "../../../protocol/node.ts";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { edited, isScan, isServer } from "../../bundling/transforms.ts";
import { readWranglerSettings } from "../../project/wrangler/wrangler-settings.ts";
import { FOREIGN_CODE, isForeign, runsCodeAtLoad, STARTS_WORK } from "./top-level-work.ts";

const GATE = "in-request.js";
/** From this date on, workerd takes a query as the name of another instance of a module. */
const FIRST_DATE = "2026-11-17";
const LAZY_IMPORT = /\bimport\((["'`])(\.[^"'`]+)\1\)/g;

type Chunks = Record<string, Rolldown.RenderedChunk>;

function closureOf(names: string[], chunks: Chunks): Set<string> {
  const closure = new Set(names);
  for (const name of closure) for (const imported of chunks[name]?.imports ?? []) closure.add(imported);
  return closure;
}

/** The chunks that can run the app's code, except those that load with the Worker, when there is no request yet. */
function gatedChunks(chunks: Chunks, startsWorker: boolean): string[] {
  const names = Object.keys(chunks);
  const early = closureOf(startsWorker ? names.filter((name) => chunks[name]!.isEntry) : [], chunks);
  const foreign = new Set(names.filter((name) => !early.has(name) && chunks[name]!.moduleIds.some(isForeign)));
  return names.filter((name) => !early.has(name) && [...closureOf([name], chunks)].some((it) => foreign.has(it)));
}

/** Lets the top level of a module use timers, `fetch` and streams. */
export function startUp({ project }: BuildContext): Feature {
  const { compatibilityDate, compatibilityFlags } = readWranglerSettings(project.root);
  const isPossible = compatibilityDate >= FIRST_DATE || compatibilityFlags.includes("new_module_registry");
  const seen = { work: false, code: false };
  const isNeeded = () => isPossible && seen.work && seen.code;
  let gated: string[] | undefined;

  const plugin: Plugin = {
    name: "selvage:start-up",
    apply: "build",
    applyToEnvironment: isServer,
    transform: {
      filter: { id: FOREIGN_CODE },
      handler(code, id) {
        if (!isScan(this.environment)) return;
        seen.work ||= STARTS_WORK.test(code);
        seen.code ||= runsCodeAtLoad(project.root, id, code);
      },
    },
    renderStart: () => void (gated = undefined),
    renderChunk(code, { fileName }, _options, { chunks }) {
      if (!isNeeded() || isScan(this.environment)) return undefined;
      gated ??= gatedChunks(chunks, this.environment.name === "rsc");
      const folder = posix.dirname(fileName);
      const text = new MagicString(code);
      for (const { 0: call, 2: path = "", index } of code.matchAll(LAZY_IMPORT)) {
        const target = gated.indexOf(posix.join(folder, path));
        if (target < 0) continue;
        text.prependRight(index, `${START_UP_LOADER}("${this.environment.name}${target}", () => `);
        text.appendLeft(index + call.length, ")");
      }
      const own = gated.indexOf(fileName);
      const gate = own < 0 ? "" : `\nimport "${folder === "." ? "./" : "../"}${GATE}?${own}";`;
      return text.hasChanged() ? edited(text.append(gate)) : { code: code + gate, map: null };
    },
    writeBundle({ dir = "" }) {
      if (gated?.length) writeFileSync(join(dir, GATE), "await 0;\n");
    },
  };
  return { plugins: [plugin], describe: () => ({ hasStartUpWork: isNeeded() }) };
}
