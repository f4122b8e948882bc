import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buildApp, ROOT_LAYOUT } from "../../support/app.ts";

function textIn(root: string, folder: string) {
  const files = readdirSync(join(root, ".selvage", folder), { recursive: true, withFileTypes: true });
  return files
    .filter((it) => it.isFile() && it.name.endsWith(".js"))
    .map((it) => readFileSync(join(it.parentPath, it.name), "utf8"))
    .join();
}

test("the browser gets neither a page's server code nor a Flight client", async () => {
  const { root, code, output } = await buildApp({
    "lib/db.ts": `import "server-only"; import { createHash } from "node:crypto"; export const posts = () => [createHash("md5").update("secret-import").digest("hex")];`,
    "lib/shared.ts": `export const getServerSideProps = () => ({ props: { a: "secret-reexport".length } });`,
    "src/pages/index.tsx": `import { posts } from "../../lib/db";
      const key = process.hrtime ? "secret-constant" : "";
      export async function getStaticProps() { return { props: { posts: posts().concat(String(key.length)) } }; }
      export default function Home({ posts }) { const key = "shown-in-browser"; return <p title={key}>{posts}</p>; }`,
    "src/pages/other.tsx": `export { getServerSideProps } from "../../lib/shared"; export default () => null;`,
  });
  expect(code, output).toBe(0);
  const client = textIn(root, "assets");
  expect(client).toContain("shown-in-browser");
  expect(client.match(/secret-\w+|resolved_model/g)).toBeNull();
});

test("an app without pages/ ships none of its code", async () => {
  const { root } = await buildApp({
    ...ROOT_LAYOUT,
    "app/page.tsx": `import Link from "next/link"; export default () => <Link href="/" />;`,
  });
  for (const folder of ["assets", "worker"])
    expect(textIn(root, folder).match(/__NEXT_DATA__|getStaticPaths|routeChangeStart|NEXT_LOCALE/g)).toBeNull();
});
