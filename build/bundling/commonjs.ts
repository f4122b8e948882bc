import { initSync, parse } from "cjs-module-lexer";

// A comment can match in only one way, or a file with many of them would take for ever to fail.
const PROLOGUE = /^(?:\s|\/\/.*[\r\n]|\/\*(?:[^*]|\*(?!\/))*\*\/|["']use [\w: ]+["'];?)*/.source;
const [CLIENT, STRICT] = [new RegExp(`${PROLOGUE}["']use client["']`), new RegExp(`${PROLOGUE}["']use strict["']`)];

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
export const isClientModule = (code: string): boolean => CLIENT.test(code);
export const isStrict = (code: string): boolean => STRICT.test(code);
/** Where the comments and directives at the top end. */
export const prologueLength = (code: string): number => new RegExp(PROLOGUE).exec(code)![0].length;
