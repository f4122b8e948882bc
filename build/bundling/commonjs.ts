import { initSync, parse } from "cjs-module-lexer";

// A comment can match in only one way, or a file with many of them would take for ever to fail.
const STARTS_WITH_DIRECTIVE = /^(?:\s|\/\/.*[\r\n]|\/\*(?:[^*]|\*(?!\/))*\*\/|["']use strict["'];?)*["']use client["']/;

/** Undefined for a file that is no CommonJS. */
export function lex(code: string): ReturnType<typeof parse> | undefined {
  initSync();
  try {
    return parse(code);
  } catch {
    // The lexer refuses `import` and `export`.
    return undefined;
  }
}

export const lacksModuleSyntax = (code: string): boolean => lex(code) !== undefined;
export const isCommonJs = (code: string): boolean =>
  /\b(module\.exports|exports[.,[])/.test(code) && lacksModuleSyntax(code);
export const isClientModule = (code: string): boolean => STARTS_WITH_DIRECTIVE.test(code);
