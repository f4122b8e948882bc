import { authInterrupts } from "virtual:selvage/settings";
import { type AccessStatus, type RedirectSignal, signalError } from "./signals.ts";

// The part of `next/navigation` that is the same on the server and in the browser.

export const RedirectType = { push: "push", replace: "replace" } as const;
export type RedirectType = RedirectSignal["history"];

export function notFound(): never {
  throw signalError({ kind: "access", status: 404 });
}

function interrupt(api: string, status: AccessStatus): never {
  if (!authInterrupts) throw new Error(`${api}() is switched off. Set experimental.authInterrupts in next.config.`);
  throw signalError({ kind: "access", status });
}

export const forbidden = (): never => interrupt("forbidden", 403);
export const unauthorized = (): never => interrupt("unauthorized", 401);

function refuseChange(): never {
  throw new Error("The result of useSearchParams() is read-only. Copy it with new URLSearchParams(params) first.");
}

export class ReadonlyURLSearchParams extends URLSearchParams {
  override append(): never {
    refuseChange();
  }
  override delete(): never {
    refuseChange();
  }
  override set(): never {
    refuseChange();
  }
  override sort(): never {
    refuseChange();
  }
}
