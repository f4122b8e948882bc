import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buildApp, checkout, ROOT_LAYOUT } from "../../support/app.ts";
import { serveApp, serveMock } from "../../support/server.ts";

const woff2 = (name: string) => readFileSync(join(checkout, "test/parity/apps/content/app/font", name));
const asked: string[] = [];
const google = await serveMock(({ url }, response) => {
  asked.push(url);
  if (url.endsWith(".woff2")) return void response.end(woff2(url.includes("latin") ? "wide.woff2" : "wider.woff2"));
  if (url.includes("Nowhere") || url.includes("100..900")) return void response.writeHead(400).end();
  const face = (subset: string, weight: number) =>
    `/* ${subset} */\n@font-face {\n font-family: 'Lora Text';\n font-style: normal;\n font-weight: ${weight};\n src: url(${google}/${subset}.woff2) format('woff2');\n}\n`;
  response.end([400, 500, 700].flatMap((weight) => [face("greek", weight), face("latin", weight)]).join(""));
});

const using = (name: string) => ({
  ...ROOT_LAYOUT,
  "app/page.tsx": `import { Text } from "./text"; export default () => <Text />;`,
  "app/text.tsx": `"use client";
    import { ${name} } from "next/font/google";
    const font = ${name}({ subsets: ["latin"], variable: "--font" });
    export const Text = () => <p className={font.className} style={font.style} />;`,
});
const env = { SELVAGE_GOOGLE_FONTS_URL: google, NO_PROXY: "127.0.0.1", no_proxy: "127.0.0.1" };

test("a Google font is self-hosted with its weight range and a scaled stand-in, and its subset is preloaded", async () => {
  const app = await serveApp(using("Lora_Text"), { env });
  expect(asked[0]).toBe("/css2?family=Lora+Text:wght@100..900&display=swap");
  const html = await app.text("/");
  const css = await app.text(/[^"]+\.css/.exec(html)[0]);
  expect(css).not.toContain(google);
  expect(css.match(/font-weight:400 700/g)).toHaveLength(2);
  expect(css).toMatch(/Lora Text Fallback.*size-adjust/);

  const preloads = html.match(/<link[^>]*as="font"[^>]*>/g);
  expect(preloads).toHaveLength(1);
  const [, href] = /href="([^"]+)"/.exec(preloads[0]);
  expect(css).toContain(href);
  expect(Buffer.from(await (await app.fetch(href)).arrayBuffer())).toEqual(woff2("wide.woff2"));
});

test("the download goes through HTTPS_PROXY, and a build that cannot reach Google warns and succeeds", async () => {
  const tunnels: string[] = [];
  const proxy = await serveMock(
    () => {},
    (server) =>
      server.on("connect", (request, socket) => {
        tunnels.push(request.url);
        socket.end("HTTP/1.1 502 Bad Gateway\r\n\r\n");
      }),
  );
  const { code, output } = await buildApp(using("Inter"), {
    env: { HTTPS_PROXY: proxy, https_proxy: proxy, NO_PROXY: "", no_proxy: "" },
  });
  expect(tunnels).toEqual(["fonts.googleapis.com:443"]);
  expect([code, output]).toEqual([0, expect.stringMatching(/app\/text.tsx: the font Inter could not be downloaded/)]);
});

test("an unknown family, or a missing file, stops the build and names the importing file", async () => {
  expect(await buildApp(using("Nowhere"), { env })).toMatchObject({
    code: 1,
    output: expect.stringContaining('app/text.tsx:3: Google Fonts has no "Nowhere"'),
  });
  const page = `import local from "next/font/local";\nconst font = local({ src: "./gone.woff2" }); export default () => font.className;`;
  expect(await buildApp({ ...ROOT_LAYOUT, "app/page.tsx": page })).toMatchObject({
    code: 1,
    output: expect.stringContaining('app/page.tsx:2: the font "./gone.woff2" does not exist'),
  });
});
