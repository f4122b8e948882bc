import type { ReactNode } from "react";
import { ServerContext, ServerInsertedHTMLContext, type ServerRender } from "./contexts.ts";

export function OnServer({ server, children }: { server: ServerRender; children: ReactNode }): ReactNode {
  return (
    <ServerContext value={server}>
      <ServerInsertedHTMLContext value={(callback) => void server.inserted.push(callback)}>
        {children}
      </ServerInsertedHTMLContext>
    </ServerContext>
  );
}
