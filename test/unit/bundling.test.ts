import * as fc from "fast-check";
import { expect, test } from "vitest";
import { spell } from "../../build/bundling/spelling.ts";
import { pathOfMember } from "../../build/features/package-imports/modularize.ts";
import { groupSheets } from "../../build/features/styles/cascade.ts";
import { SourceFile } from "../../build/project/source-file.ts";

test("whole files, linked in order, give each list exactly its stylesheets in its order", () => {
  const lists = fc.array(fc.shuffledSubarray([..."abcdefgh"]), { maxLength: 5 });
  fc.assert(
    fc.property(lists, (all) => {
      const groups = groupSheets(all);
      expect(groups.flat().sort()).toEqual([...new Set(all.flat())].sort());
      for (const list of all) {
        const files = new Set(list.map((sheet) => groups.find((group) => group.includes(sheet))));
        expect([...files].flat()).toEqual(list);
      }
    }),
  );
});

test("stylesheets that always come together share a file", () => {
  expect(groupSheets([[..."abc"], [..."bcd"]])).toEqual([["a"], ["b", "c"], ["d"]]);
});

test.each([
  ["`./a/${x}.js`", ["./a/*.js"]],
  ['x ? "./a" : "./b" + y', ["./a", "./b*"]],
  ['join(process.cwd(), "posts", x)', ["/bundle/files/posts/*"]],
  ['new URL("../font.ttf", import.meta.url)', ["/bundle/files/font.ttf"]],
  ['folder + "/" + grows', ["./in/a", "./in/*"]],
  ["circle", ["*a"]],
])("the spellings of %s", (expression, expected) => {
  const code = `const folder = "./in"; let grows = "a"; grows += "b"; const circle = circle + "a";\n(${expression});`;
  const file = new SourceFile("/site", "/site/app/page.js", code);
  const spellings = spell(file, "/site", file.program.body.at(-1).expression);
  expect(spellings.map((text) => text.replaceAll("\0", "*"))).toEqual(expected);
});

test.each([
  ["kit/{{member}}", "kit/useHTMLTag"],
  ["kit/{{ kebabCase member }}", "kit/use-html-tag"],
  ["kit/{{matches.[1]}}/{{lowerCase member}}", "kit/usehtmltag"],
  [{ "use(.*)": "kit/hooks/{{camelCase memberMatches.[1]}}", ".*": "kit/other" }, "kit/hooks/htmlTag"],
])("modularizeImports with %j", (transform, expected) => {
  expect(pathOfMember({ transform }, ["kit", ""], "useHTMLTag")).toBe(expected);
});
