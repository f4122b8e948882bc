import type { ReactNode } from "react";
import type { AccessStatus } from "../../protocol/signals.ts";

const MESSAGES = {
  401: "You're not authorized to access this page.",
  403: "This page could not be accessed.",
  404: "This page could not be found.",
  500: "This page couldn’t load. Reload to try again.",
};

/** Stands in where the app has no page of its own for a status. */
export function StatusPage({ status, digest }: { status: AccessStatus | 500; digest?: string }): ReactNode {
  return (
    <div style={{ font: "16px system-ui", margin: "40vh 1em 0", textAlign: "center" }}>
      <title>{`${status}: ${MESSAGES[status]}`}</title>
      <h1>{status}</h1>
      <h2 style={{ font: "inherit" }}>{MESSAGES[status]}</h2>
      {digest && <code>{digest}</code>}
    </div>
  );
}
