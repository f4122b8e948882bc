import { env } from "cloudflare:workers";
import { AsyncLocalStorage } from "node:async_hooks";
import { EVAL_BINDING } from "../../protocol/cache/prerender.ts";
import { installCompiling } from "../node/compile.ts";

const permission = new AsyncLocalStorage<true>();

installCompiling((code) => permission.getStore() && Reflect.get(env, EVAL_BINDING).eval(code));

/** Only such a render may compile code. Any other meets the refusal that the deployed Worker would. */
export const mayCompile = <Result>(render: () => Result): Result => permission.run(true, render);
