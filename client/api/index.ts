// `next` holds only types. An import of them stays in the code under `verbatimModuleSyntax`, and must find a module.
export type {} from "../../types/config.d.ts";
