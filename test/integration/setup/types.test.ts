import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseSync } from "rolldown/utils";
import { expect, test } from "vitest";
import { checkout, exec, selvage, writeApp } from "../../support/app.ts";

const compilerOptions = {
  strict: true,
  noEmit: true,
  target: "es2017",
  lib: ["dom", "esnext"],
  module: "esnext",
  moduleResolution: "bundler",
  jsx: "react-jsx",
  paths: { "@/*": ["./*"] },
};
const TSCONFIG = {
  "tsconfig.json": JSON.stringify({ compilerOptions, include: ["**/*.ts", "**/*.tsx"], exclude: ["specs"] }),
};

async function typeCheck(root: string) {
  await selvage(root, ["init"], { PARITY_ORIGIN: "http://127.0.0.1" });
  return (await exec(root, "tsc", ["--pretty", "false"])).output.split("\n").filter((line) => line.includes("error"));
}

test.each(["routing", "navigation", "slots", "server", "actions", "cache", "cache-components", "pages"])(
  "the %s app, which was written for the types of Next.js, passes tsc with ours",
  async (name) => {
    const root = writeApp({});
    cpSync(join(checkout, "test/parity/apps", name), root, {
      recursive: true,
      filter: (path) => !path.endsWith("specs"),
    });
    expect(await typeCheck(root)).toEqual([]);
  },
);

test("every export of every module has a type", async () => {
  const imports = ["client", "worker"].flatMap((part) => {
    const folder = join(checkout, part, "api");
    return readdirSync(folder, { recursive: true })
      .filter((name) => /\.tsx?$/.test(name))
      .map((name) => {
        const { staticExports } = parseSync(name, readFileSync(join(folder, name), "utf8")).module;
        const names = staticExports
          .flatMap(({ entries }) => entries)
          .filter(({ isType }) => !isType)
          .map(({ exportName }) => exportName.name ?? "default");
        return [
          `lib/${part}/${name}`,
          `export { ${names} } from "${`next/${name}`.replace(/(\/index)?\.tsx?$/, "")}";`,
        ];
      });
  });
  expect(
    await typeCheck(writeApp({ ...TSCONFIG, ...Object.fromEntries(imports), "app/route.ts": "export {};" })),
  ).toEqual([]);
});

test("PageProps, LayoutProps, RouteContext and root params know the app's routes", async () => {
  const root = writeApp({
    ...TSCONFIG,
    "app/[lang]/layout.tsx": `import "./site.css"; import { lang } from "next/root-params";
      export default async ({ children, modal }: LayoutProps<"/[lang]">) => <html lang={await lang()}>{children}{modal}</html>;`,
    "app/[lang]/@modal/default.tsx": "export default () => null;",
    "app/[lang]/(shop)/[[...path]]/page.tsx": `import Image from "next/image"; import { Geist } from "next/font/google"; import photo from "./a.jpg"; import styles from "./a.module.scss";
      const font = Geist({ subsets: ["latin"] });
      export default async (props: PageProps<"/[lang]/[[...path]]">) => <Image src={photo} className={font.className + styles.a} alt={(await props.params).path?.join() ?? ""} />;`,
    "app/api/[id]/route.ts": `export const GET = async (_: Request, { params }: RouteContext<"/api/[id]">) => fetch((await params).id, { next: { tags: ["a"] } });`,
    "selvage.worker.ts": `import app, { revalidateTag } from "selvage/worker"; export default { fetch: app.fetch, scheduled: () => revalidateTag("a") };`,
    "lib/wrong.ts": `export type A = PageProps<"/absent">;\nexport type B = Awaited<RouteContext<"/api/[id]">["params"]>["slug"];`,
  });
  expect((await typeCheck(root)).map((line) => line.split(",")[0])).toEqual(["lib/wrong.ts(1", "lib/wrong.ts(2"]);
});

test("an app that still has next keeps its types", async () => {
  const root = writeApp({
    ...TSCONFIG,
    "app/route.ts": "export {};",
    "node_modules/next/package.json": "{}",
    "next-env.d.ts": "// Theirs",
  });
  await selvage(root, ["init"]);
  expect(readFileSync(join(root, "next-env.d.ts"), "utf8")).toBe("// Theirs");
});
