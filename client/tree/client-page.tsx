import { type ComponentType, type ReactNode, use, useMemo } from "react";
import { beforeNext16, cacheComponents } from "virtual:selvage/settings";
import { direct, directOnDemand } from "../../protocol/direct-reads.ts";
import { type Query, queryOf, settled } from "../../protocol/page-props.ts";
import type { Params } from "../../protocol/route-trie.ts";
import { inDevelopment, SearchContext, ServerContext, type ServerRender } from "./contexts.ts";

interface ClientPageProps {
  Page: ComponentType<Record<string, unknown>>;
  /** A promise in a shell that serves any value of them. */
  params: Params | PromiseLike<Params>;
  /** Absent in a cacheable render. */
  query?: Query;
}

/** Reads as settled, and asks for the request only when `use` takes its value. */
function askOnUse(server: ServerRender): Promise<Query> {
  const get = () => queryOf(server.readSearch("searchParams"));
  const promise = Object.defineProperty(settled({}), "value", { get });
  return beforeNext16 ? directOnDemand(promise, get) : promise;
}

/** Makes a client page's promises in the browser, because serialising `searchParams` would read it. */
export function ClientPage({ Page, params, query }: ClientPageProps): ReactNode {
  const server = use(ServerContext);
  if (import.meta.env.DEV) inDevelopment.readsQuery = true;
  const search = query ? "" : use(SearchContext);
  const searchParams = useMemo(
    () => (server && !query ? askOnUse(server) : (beforeNext16 ? direct : settled)(query ?? queryOf(search))),
    [server, query, search],
  );
  return (
    <Page
      params={useMemo(
        () =>
          cacheComponents && typeof params.then === "function" ? params : (beforeNext16 ? direct : settled)(params),
        [params],
      )}
      searchParams={searchParams}
    />
  );
}
