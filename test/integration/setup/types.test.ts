import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseSync } from "rolldown/utils";
import { expect, test } from "vitest";
import { EXPORT_SUPPORT, MODULE_SUPPORT } from "../../../build/project/support/module-support.ts";
import { supportOf } from "../../../build/project/support/option-support.ts";
import next from "../../fixtures/next-api.json";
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

test("every type that Next.js exports exists, or is listed as missing", async () => {
  const files = Object.entries(next.modules)
    .filter(([module]) => module === "next/font" || supportOf(MODULE_SUPPORT, module).status === "supported")
    .map(([module, { types }]) => {
      const names = types.split(" ").filter((name) => name && !supportOf(EXPORT_SUPPORT, `${module}#${name}`));
      return [`lib/${module}.ts`, `export type { ${names} } from "${module}";`];
    });
  expect(
    await typeCheck(writeApp({ ...TSCONFIG, ...Object.fromEntries(files), "app/route.ts": "export {};" })),
  ).toEqual([]);
});

/** Each line after `imports` is a statement, and those in `refused` must be errors. */
async function expectVerdicts(files, imports, accepted, refused) {
  const lines = [...accepted, ...refused];
  const root = writeApp({
    ...TSCONFIG,
    "app/layout.tsx": "export default () => null;",
    "app/page.tsx": "export default () => null;",
    ...files,
    "lib/a.tsx": [imports.replaceAll("\n", ""), ...lines].join(";\n"),
  });
  const errors = (await typeCheck(root)).map((line) => lines[/^lib\/a\.tsx\((\d+)/.exec(line)?.[1] - 2] ?? line);
  expect([...new Set(errors)]).toEqual(refused);
}

test("the types accept what those of Next.js accept, and refuse what they refuse", () =>
  expectVerdicts(
    {},
    `import type { NextConfig, ResolvedMetadata, Metadata } from "next"; import Link, { type LinkProps } from "next/link";
     import * as fonts from "next/font/google"; import Script from "next/script"; import { NextRequest } from "next/server";
     import { isRedirectError } from "next/dist/client/components/redirect-error"; declare const parent: ResolvedMetadata`,
    [
      `({ images: { remotePatterns: [new URL("https://a.test"), { hostname: "b" }] }, i18n: { locales: ["de"] as const, defaultLocale: "de" } }) satisfies NextConfig`,
      `({ webpack: (config, { dev }) => dev && config, experimental: { serverActions: { bodySizeLimit: "2mb" } }, output: "standalone" }) satisfies NextConfig`,
      `fonts.Roboto_Mono({ subsets: ["greek"], variable: "--mono" }).variable`,
      `(props: LinkProps) => <Link {...props} href={new URL("https://a.test")} onClick={(event) => props.onClick?.(event)} />`,
      `<Script src="/a.js" onError={(event: ErrorEvent) => event.message} />`,
      `[parent.robots?.basic, parent.authors?.length, parent.openGraph?.title.absolute, parent.alternates?.canonical?.url]`,
      `[new NextRequest("http://a.test", { duplex: "half" }), new AsyncLocalStorage(), import.meta.env.DEV, isRedirectError(1)]`,
    ],
    [
      `({ trailingSlashes: true }) satisfies NextConfig`,
      `({ images: { formats: ["image/bmp"] } }) satisfies NextConfig`,
      `({ openGraph: { type: "shop" } }) satisfies Metadata`,
      `fonts.Robotto()`,
      `fonts.Lato({ subsets: ["latin"] })`,
      `fonts.Inter({ subsets: ["klingon"] })`,
    ],
  ));

test.each(["typedRoutes: true", "experimental: { typedRoutes: true }"])(
  "with %s, a link must lead somewhere",
  (option) =>
    expectVerdicts(
      {
        "next.config.js": `module.exports = { ${option}, redirects: () => [{ source: "/old/:id", destination: "/", permanent: true }] };`,
        "app/(shop)/item/[id]/page.tsx": "export default () => null;",
        "app/help/[[...path]]/page.tsx": "export default () => null;",
        "pages/about.tsx": "export default () => null;",
      },
      `import type { Route } from "next"; import Link from "next/link"; import { useRouter } from "next/navigation"; declare const text: string`,
      [
        ...["/", "/about?a=1", "/item/1#b", "/help", "/help/a/b", "/old/1", "#top", "https://a.test"].map(
          (href) => `<Link href="${href}" />`,
        ),
        "useRouter().push(`/item/${text}`)",
        "useRouter().push(text as Route)",
      ],
      [...["/abuot", "/item", "/item/1/2"].map((href) => `<Link href="${href}" />`), "useRouter().push(text)"],
    ),
);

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
