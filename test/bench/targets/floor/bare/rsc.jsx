// The app's own page trees through React's two renderers and nothing else: no router, metadata or streaming.
import { renderToReadableStream } from "@vitejs/plugin-rsc/rsc";
import GettingStarted from "../app/docs/getting-started/page";
import DocsLayout from "../app/docs/layout";
import Stock from "../app/docs/stock/page";
import RootLayout from "../app/layout";
import Home from "../app/page";
import Product from "../app/products/[id]/page";
import Search from "../app/search/page";
import Status from "../app/status/page";

export { GET as listProducts } from "../app/api/products/route";

const pages = {
  "/": () => <Home />,
  "/docs/getting-started": () => (
    <DocsLayout>
      <GettingStarted />
    </DocsLayout>
  ),
  "/docs/stock": () => (
    <DocsLayout>
      <Stock />
    </DocsLayout>
  ),
  "/products/1": () => <Product params={{ id: "1" }} />,
  "/products/150": () => <Product params={{ id: "150" }} />,
  "/search": () => <Search searchParams={{}} />,
  "/status": () => <Status />,
};

/** The document with its RSC payload inlined, as hydration would need. */
export async function render(path) {
  const { renderHtml } = await import.meta.viteRsc.loadModule("ssr", "index");
  const flight = await new Response(renderToReadableStream(<RootLayout>{pages[path]()}</RootLayout>)).text();
  const html = await renderHtml(flight);
  const end = html.lastIndexOf("</body>");
  return `${html.slice(0, end)}<script>self.flight=${JSON.stringify(flight).replaceAll("<", "\\u003c")}</script>${html.slice(end)}`;
}
