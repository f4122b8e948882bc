import { parseFolder } from "../../protocol/folder.ts";
import { paramsOf } from "../../protocol/route-trie.ts";
import { currentScope } from "./scope.ts";

/** Makes one export of `next/root-params`. */
export function rootParamGetter(name: string): () => Promise<string | string[] | undefined> {
  return async () => {
    const { target, role } = currentScope() ?? {};
    if (target?.route.kind !== "page" || role === "action") {
      throw new Error(
        `${name}() from next/root-params works only while a page renders. Pass the value as an argument.`,
      );
    }
    const { root, pattern } = target.route;
    const isAtRoot = root
      .split("/")
      .map(parseFolder)
      .some((folder) => "param" in folder && folder.param === name);
    return isAtRoot
      ? new Map(Object.entries(paramsOf(pattern, target.segments.map(encodeURIComponent)))).get(name)
      : undefined;
  };
}
