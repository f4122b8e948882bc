import { expect, test } from "vitest";
import { buildApp, ROOT_LAYOUT } from "../../support/app.ts";

const PAGE = "export default () => null;";
const PROPS = `export const getStaticProps = () => ({ props: {} }); ${PAGE}`;

test.each([
  [
    "one URL in both routers",
    { ...ROOT_LAYOUT, "app/[a]/page.tsx": PAGE, "pages/[b].tsx": PAGE },
    "pages/[b].tsx: app/[a]/page.tsx already answers /[b]",
  ],
  [
    "two files for one URL",
    { "pages/a.tsx": PAGE, "pages/a/index.tsx": PAGE },
    "pages/a/index.tsx: pages/a.tsx already answers /a",
  ],
  [
    "props that JSON cannot hold",
    { "pages/a.tsx": `export const getStaticProps = () => ({ props: { list: [{ at: new Date() }] } }); ${PAGE}` },
    "pages/a.tsx: getStaticProps returned a Date at props.list[0].at",
  ],
  [
    "a path that does not fit its route",
    {
      "pages/[id].tsx": `export const getStaticPaths = () => ({ paths: [{ params: { id: 1 } }], fallback: false }); ${PROPS}`,
    },
    'pages/[id].tsx: getStaticPaths gave {"params":{"id":1}}, which does not fit /[id]',
  ],
  [
    "params without getStaticPaths",
    { "pages/[id].tsx": PROPS },
    "pages/[id].tsx: a page with params and getStaticProps also needs getStaticPaths",
  ],
  [
    "a file without a component",
    { "pages/helper.ts": "export const a = 1;" },
    "pages/helper.ts: this file has no default export",
  ],
])("%s stops the build by name", async (_name, files, message) => {
  const { code, output } = await buildApp(files);
  expect([code, output]).toEqual([1, expect.stringContaining(message)]);
  expect(output).not.toMatch(/^\s+at /m);
});
