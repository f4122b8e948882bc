import { dehydrate, HydrationBoundary, QueryClient } from "@tanstack/react-query";
import { createLoader, parseAsInteger } from "nuqs/server";
import { SWRConfig } from "swr";
import { Greeting, Pager, Query, Swr } from "./widgets";

const load = createLoader({ page: parseAsInteger.withDefault(1) });

export default async function Home({ searchParams }) {
  const { page } = await load(searchParams);
  const client = new QueryClient();
  await client.prefetchQuery({ queryKey: ["word"], queryFn: async () => "prefetched" });
  return (
    <main>
      <h1>Page {page}</h1>
      <Pager />
      <HydrationBoundary state={dehydrate(client)}>
        <Query />
      </HydrationBoundary>
      <SWRConfig value={{ fallback: { "/api/word": "fallback" } }}>
        <Swr />
      </SWRConfig>
      <Greeting />
    </main>
  );
}
