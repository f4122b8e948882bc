import { BuildError } from "../messages/build-error.ts";

export interface Assignment {
  file: string;
  text: string;
}

/** An escaped dollar sign, `$NAME`, or `${NAME}` with an optional `:-fallback` or `:+alternative`. */
const REFERENCE = /\\\$|\$(\w+)|\$\{(\w+)(?::?([-+])((?:[^{}]|\{[^{}]*\})*))?\}/g;

/** Fills in the references. Their order and their file make no difference, and the shell wins over every file. */
export function resolveReferences(written: Map<string, Assignment>, shell: NodeJS.ProcessEnv): Record<string, string> {
  const resolved = new Map<string, string>();

  function valueOf(name: string, path: string[]): string {
    const assignment = written.get(name);
    const known = Object.hasOwn(shell, name) ? shell[name] : resolved.get(name);
    if (known !== undefined || !assignment) return known ?? "";
    if (path.includes(name)) {
      const loop = [...path.slice(path.indexOf(name)), name].join(" → ");
      throw new BuildError(
        `${assignment.file}: ${name} refers to itself (${loop}). Give one of these a plain value, or write \\$ for a dollar sign.`,
      );
    }
    resolved.set(name, fill(assignment.text, [...path, name]));
    return resolved.get(name)!;
  }

  function fill(text: string, path: string[]): string {
    return text.replace(REFERENCE, (_, bare?: string, braced?: string, operator?: string, other = "") => {
      const name = bare ?? braced;
      if (!name) return "$";
      // `PORT=${PORT:-3000}` asks only the shell, which has no such variable.
      const value = operator && name === path.at(-1) ? "" : valueOf(name, path);
      if (operator === "+") return value && fill(other, path);
      return value || fill(other, path);
    });
  }

  return Object.fromEntries([...written.keys()].map((name) => [name, valueOf(name, [])]));
}
