// What the config says about modules, in one shape for both bundlers of Next.js.
import { escapeRegExp } from "../dependencies/packages.ts";

/** `false` stands for an empty module. */
export type Target = string | false;

export interface Alias {
  pattern: RegExp;
  /** What to try in place of an import that matches, in order. */
  targets(source: string, importer: string): Target[];
}

export type Loader = string | { loader: string; options?: unknown };

/** A file that is about to be loaded. */
export interface Subject {
  file: string;
  /** With its "?", or empty. */
  query: string;
  /** The file that imports it. Empty for a page or layout. */
  issuer: string;
}

export interface Treatment {
  /** The last runs first. */
  loaders: Loader[];
  /** What their result is, in the words of `turbopack.rules`. */
  type: string | undefined;
}

export interface ModuleSettings {
  aliases: Alias[];
  /** For imports that cannot be found otherwise. */
  fallbacks: Alias[];
  /** In the order in which the app's imports try them. */
  extensions: string[];
  /** The first that knows a file decides how it is loaded. */
  rules: ((subject: Subject) => Treatment | undefined)[];
  /** Code, by the expression that it replaces. */
  defines: Record<string, string>;
  /** Globals that are imported where they are used. */
  provides: Record<string, [module: string, name: string]>;
  /** Packages that Next.js leaves to Node. */
  externals: string[];
  /** What plugins do before anything is bundled, such as generating files. */
  preparations: (() => Promise<void>)[];
}

/** A `*` in `key` stands for any text, and one in a target for that same text. */
export function wildcardAlias(key: string, targets: Target[]): Alias {
  const pattern = new RegExp(`^${escapeRegExp(key).replace("\\*", "([^]*)")}$`);
  return {
    pattern,
    targets: (source) => targets.map((target) => target && target.replace("*", () => pattern.exec(source)?.[1] ?? "*")),
  };
}

/** What an import may mean. A target can have an alias in turn, though not the one that led to it. */
export function applyAliases(aliases: Alias[], source: string, importer: string): Target[] {
  return aliases.flatMap((alias) => {
    if (!alias.pattern.test(source)) return [];
    const others = aliases.filter((other) => other !== alias);
    return alias
      .targets(source, importer)
      .flatMap((target) => (target ? [...applyAliases(others, target, importer), target] : [target]));
  });
}

export function treatmentOf({ rules }: ModuleSettings, subject: Subject): Treatment | undefined {
  for (const rule of rules) {
    const treatment = rule(subject);
    if (treatment) return treatment;
  }
  return undefined;
}
