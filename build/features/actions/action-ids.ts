import { createHash } from "node:crypto";
import { getPluginApi } from "@vitejs/plugin-rsc";
import { transformHoistInlineDirective } from "@vitejs/plugin-rsc/transforms";
import { parseAst, type Plugin } from "vite";
import { mentioning } from "../../bundling/transforms.ts";

/** The bundler names an inline action by its position in the file. */
const NUMBERED = /\$\$hoist_(\d+)_/g;
const ANONYMOUS = "anonymous_server_function";

interface Span {
  start: number;
  end: number;
}

/**
 * For each inline action of a module, in order, a name that says which function it is and not where it stands.
 * That is its own name, those of the declarations around it, and what it closes over. Where that does not tell it
 * from the others, its code counts too.
 */
export function nameInlineActions(code: string): string[] {
  const program = parseAst(code);
  const actions: { identity: string[]; source: string; isAnonymous: boolean }[] = [];
  transformHoistInlineDirective(code, program, {
    directive: "use server",
    runtime(value, numbered, { valueNode }) {
      const { start, end } = valueNode as unknown as Span;
      const name = numbered.replace(NUMBERED, "");
      const identity = [...namesAround(program, { start, end }), name];
      actions.push({ identity, source: code.slice(start, end).replace(/\s+/g, " "), isAnonymous: name === ANONYMOUS });
      return value;
    },
    encode(captured) {
      actions.at(-1)?.identity.push(captured);
      return captured;
    },
  });

  const seen = new Map<string, number>();
  return actions.map(({ identity, source, isAnonymous }) => {
    const isAmbiguous = actions.filter((other) => String(other.identity) === String(identity)).length > 1;
    const text = JSON.stringify([identity, (isAnonymous || isAmbiguous) && source]);
    seen.set(text, (seen.get(text) ?? 0) + 1);
    return createHash("sha256")
      .update(`${text}${seen.get(text)}`)
      .digest("hex")
      .slice(0, 12);
  });
}

function namesAround(node: unknown, inner: Span): string[] {
  if (typeof node !== "object" || node === null) return [];
  const { start = 0, end = Infinity, id, key } = node as Partial<Span & Record<"id" | "key", { name?: string }>>;
  if (start > inner.start || end < inner.end || (start === inner.start && end === inner.end)) return [];
  const name = (id ?? key)?.name;
  return [...(name ? [name] : []), ...Object.values(node).flatMap((child) => namesAround(child, inner))];
}

/** Keeps an action's id from coming to name another function when actions are added, removed or moved. */
export function stableActionIds(): Plugin[] {
  const names = new Map<string, string[]>();
  const applyToEnvironment = ({ name }: { name: string }) => name === "rsc";
  const before: Plugin = {
    name: "selvage:name-actions",
    applyToEnvironment,
    transform: {
      filter: mentioning("use server"),
      handler(code, id) {
        try {
          names.set(id, nameInlineActions(code));
        } catch {
          // The bundler's own pass is about to meet the same fault, and reports it with its place.
          names.delete(id);
        }
      },
    },
  };
  const rename = (text: string, id: string) =>
    text.replace(NUMBERED, (numbered, number) =>
      names.get(id)?.[number] ? `$$action_${names.get(id)?.[number]}_` : numbered,
    );
  const after: Plugin = {
    name: "selvage:rename-actions",
    applyToEnvironment,
    // The table of actions can be written between any two transforms, so it must never hold a numbered name.
    configResolved(config) {
      const references = getPluginApi(config)!.manager.serverReferences;
      const record = references.replaceClaim.bind(references);
      references.replaceClaim = (owner, id, claim) =>
        record(owner, id, { ...claim, exportNames: claim.exportNames.map((name) => rename(name, id)) });
    },
    transform: {
      order: "post",
      filter: { code: "$$hoist_" },
      handler: (code, id) => ({ code: rename(code, id), map: null }),
    },
  };
  return [before, after];
}
