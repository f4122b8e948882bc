import type { RedirectType } from "../../protocol/navigation-api.ts";
import { signalError } from "../../protocol/signals.ts";
import { currentScope } from "../request/scope.ts";

export {
  forbidden,
  notFound,
  ReadonlyURLSearchParams,
  RedirectType,
  unauthorized,
} from "../../protocol/navigation-api.ts";
export { rethrowControlFlow as unstable_rethrow } from "../../protocol/signals.ts";

export function redirect(url: string, type?: RedirectType): never {
  const history = type ?? (currentScope()?.role === "action" ? "push" : "replace");
  throw signalError({ kind: "redirect", url, history, status: 307 });
}

export function permanentRedirect(url: string, type: RedirectType = "replace"): never {
  throw signalError({ kind: "redirect", url, history: type, status: 308 });
}

// Libraries import the hooks from modules that server components also load, so only a call is an error.
const clientOnly = (name: string) => (): never => {
  throw new Error(`${name}() works only in a client component. Add "use client" to the file that calls it.`);
};

export const useRouter = clientOnly("useRouter");
export const usePathname = clientOnly("usePathname");
export const useParams = clientOnly("useParams");
export const useSearchParams = clientOnly("useSearchParams");
export const useSelectedLayoutSegment = clientOnly("useSelectedLayoutSegment");
export const useSelectedLayoutSegments = clientOnly("useSelectedLayoutSegments");
export const useServerInsertedHTML = clientOnly("useServerInsertedHTML");
export const unstable_isUnrecognizedActionError = clientOnly("unstable_isUnrecognizedActionError");
