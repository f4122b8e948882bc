import { type ComponentType, type ReactNode, use, useMemo } from "react";
import { type Query, queryOf, settled } from "../../protocol/page-props.ts";
import type { Params } from "../../protocol/route-trie.ts";
import { SearchContext, ServerContext, type ServerRender } from "./contexts.ts";

interface ClientPageProps {
  Page: ComponentType<Record<string, unknown>>;
  params: Params;
  /** Absent in a cacheable render. */
  query?: Query;
}

/** Reads as settled, and asks for the request only when `use` takes its value. */
function askOnUse(server: ServerRender): Promise<Query> {
  return Object.defineProperty(settled({}), "value", { get: () => queryOf(server.readSearch("searchParams")) });
}

/** Makes a client page's promises in the browser, because serialising `searchParams` would read it. */
export function ClientPage({ Page, params, query }: ClientPageProps): ReactNode {
  const server = use(ServerContext);
  const search = query ? "" : use(SearchContext);
  const searchParams = useMemo(
    () => (server && !query ? askOnUse(server) : settled(query ?? queryOf(search))),
    [server, query, search],
  );
  return <Page params={useMemo(() => settled(params), [params])} searchParams={searchParams} />;
}
