import type { ReactNode } from "react";
import type { AccessStatus } from "../../protocol/signals.ts";

const MESSAGES = {
  401: "You're not authorized to access this page.",
  403: "This page could not be accessed.",
  404: "This page could not be found.",
  500: "This page couldn’t load. Reload to try again.",
};

/** Stands in where the app has no page of its own for a status. It takes the room that the page of Next.js takes. */
export function StatusPage({ status, digest }: { status: AccessStatus | 500; digest?: string }): ReactNode {
  return (
    <div
      style={{
        font: "14px/49px system-ui",
        height: "100vh",
        display: "flex",
        alignItems: "center",
        justifyContent: "center",
      }}
    >
      <title>{`${status}: ${MESSAGES[status]}`}</title>
      <style>{"body{margin:0;color-scheme:light dark;color:CanvasText;background:Canvas}"}</style>
      <h1
        style={{
          font: "500 24px/49px system-ui",
          margin: "0 20px 0 0",
          paddingRight: 23,
          borderRight: "1px solid #8888",
        }}
      >
        {status}
      </h1>
      <h2 style={{ font: "inherit", margin: 0 }}>{MESSAGES[status]}</h2>
      {digest && <code>&nbsp;{digest}</code>}
    </div>
  );
}
