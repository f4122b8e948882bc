import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT_LAYOUT, selvage, writeApp } from "../../support/app.ts";
import { serveApp } from "../../support/server.ts";

const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le");
const app = await serveApp({
  ...ROOT_LAYOUT,
  "package.json": `{ "name": "site", "scripts": { "build": "next build --webpack" } }`,
  "next.config.js": `const fs = require("fs"), path = require("path");
    class Generates { apply({ hooks }) { hooks.beforeCompile.tapPromise("x", async () => fs.writeFileSync("made.js", 'export default "made";')); } }
    class Compresses { apply({ hooks }) { hooks.emit.tap("x", () => {}); } }
    module.exports = {
      turbopack: {},
      productionBrowserSourceMaps: true,
      compiler: {
        runAfterProductionCompile({ distDir }) {
          const maps = fs.readdirSync(distDir + "/static").filter((name) => name.endsWith(".map"));
          for (const name of maps) fs.rmSync(distDir + "/static/" + name);
          console.log("Took", maps.length > 0, fs.existsSync(distDir + "/server/index.js.map"));
        },
      },
      webpack(config, { isServer, webpack, defaultLoaders }) {
        const images = config.module.rules.find((rule) => rule.test?.test?.(".svg"));
        config.module.rules.push(
          { ...images, test: /\\.svg$/, resourceQuery: /url/ },
          { test: /\\.svg$/, issuer: images.issuer, resourceQuery: { not: [...images.resourceQuery.not, /url/] }, use: [defaultLoaders.babel, "./component.cjs"] },
          { test: /\\.md$/, oneOf: [{ issuer: /never/, type: "asset/resource" }, { type: "asset/source" }] },
          { test: /\\.shout$/, use: { loader: "./shout.cjs", options: { end: "!" } } },
        );
        images.exclude = /\\.svg$/;
        config.resolve.alias["#parts"] = path.join(__dirname, "parts");
        config.resolve.alias.heavy$ = false;
        config.resolve.fallback = { unheard: path.join(__dirname, "parts/side.js") };
        config.plugins.push(new webpack.DefinePlugin({ BUILD: { SIDE: JSON.stringify(isServer ? "server" : "client") } }), new Generates(), new Compresses());
        config.output.crossOriginLoading = "anonymous";
        return config;
      },
    };`,
  "component.cjs": `module.exports = (svg) => "export default (props) => " + svg.replace("<svg", "<svg {...props}");`,
  "shout.cjs": `module.exports = function (text) { return "module.exports = " + JSON.stringify(text + this.getOptions().end); };`,
  "parts/side.js": "export default BUILD.SIDE;",
  "app/dot.svg": `<svg width="4" height="4"><circle /></svg>`,
  "app/note.md": "noted",
  "app/word.shout": utf16("größer"),
  "app/page.jsx": `import Dot from "./dot.svg"; import image from "./dot.svg?url"; import note from "./note.md";
    import word from "./word.shout"; import inline from "!!upper-loader!./note.md"; import side from "#parts/side"; import fallen from "unheard";
    import heavy from "heavy"; import made from "../made.js";
    export default () => <><Dot className="dot" /><p>{[image.width, note, word, inline, side, fallen, typeof heavy, made].join()}</p></>;`,
  "node_modules/upper-loader/index.js": `module.exports = (text) => "export default " + JSON.stringify(text.toUpperCase());`,
});

test("the function's rules, aliases, fallbacks, defines and generated files apply", async () => {
  expect(await app.text("/")).toMatch(/<svg class="dot".*<p>4,noted,größer!,NOTED,server,server,object,made<\/p>/);
});

test("what is left over is named", () => {
  expect(app.output.match(/^Warning: .*/gm)).toEqual([
    expect.stringContaining(
      "next.config.js: of the `webpack` function, this has no effect: `output.crossOriginLoading`",
    ),
    expect.stringContaining("what Compresses does at emit"),
  ]);
});

test("source maps that runAfterProductionCompile deletes are not published", () => {
  expect(app.output).toContain("Took true true");
  const names = readdirSync(join(app.root, ".selvage/assets"), { recursive: true });
  expect(names.filter((name) => name.endsWith(".map"))).toEqual([]);
});

test.each([
  [{ dependencies: { next: "^15.1.0" } }, true],
  [{ dependencies: { next: "^15.1.0" }, scripts: { build: "next build --turbopack" } }, false],
  [{ dependencies: { next: "16.0.0" } }, false],
])("it is called only where the app's own build would call it: %j", async (manifest, isCalled) => {
  const root = writeApp({
    ...ROOT_LAYOUT,
    "package.json": JSON.stringify(manifest),
    "next.config.js": `module.exports = { turbopack: {}, webpack: (config) => (console.log("was called"), config) };`,
  });
  expect((await selvage(root, ["init"])).output.includes("was called")).toBe(isCalled);
});
