// The small rewrites that the `compiler` option asks for.
import { createHash } from "node:crypto";
import { dirname, join, relative, resolve } from "node:path";
import MagicString from "magic-string";
import { Visitor } from "rolldown/utils";
import type { Plugin } from "vite";
import { APP_SOURCE, edited } from "../../bundling/transforms.ts";
import { BuildError } from "../../messages/build-error.ts";
import type { AppConfig } from "../../project/project.ts";
import { nameOf, SourceFile } from "../../project/source-file.ts";

type Visits = ConstructorParameters<typeof Visitor>[0];

function editing(
  name: string,
  root: string,
  trigger: string | RegExp,
  edit: (text: MagicString, id: string) => Visits,
): Plugin {
  return {
    name: `selvage:${name}`,
    enforce: "pre",
    transform: {
      filter: { id: APP_SOURCE, code: trigger },
      handler(code, id) {
        const text = new MagicString(code);
        new Visitor(edit(text, id)).visit(new SourceFile(root, id, code).program);
        return edited(text);
      },
    },
  };
}

export function withoutConsole(root: string, kept: string[]): Plugin {
  return editing("remove-console", root, "console.", (text) => {
    let doneUntil = 0;
    return {
      CallExpression({ callee, start, end }) {
        if (start < doneUntil || callee.type !== "MemberExpression" || nameOf(callee.object) !== "console") return;
        if (kept.includes(nameOf(callee.property) ?? "")) return;
        text.overwrite(start, (doneUntil = end), "undefined");
      },
    };
  });
}

export function withoutProperties(root: string, patterns: RegExp[]): Plugin {
  return editing("remove-properties", root, /<\/|\/>/, (text) => ({
    JSXAttribute({ name, start, end }) {
      if (name.type === "JSXIdentifier" && patterns.some((it) => it.test(name.name))) text.remove(start, end);
    },
  }));
}

/** An element with a `css` prop becomes a styled component that renders as that element. */
export function styledCssProp(root: string): Plugin {
  return editing("css-prop", root, /\scss=/, (text, id) => ({
    JSXElement({ openingElement: { name, attributes }, closingElement }) {
      const named = (wanted: string) =>
        attributes.flatMap((it) => (it.type === "JSXAttribute" && it.name.name === wanted ? [it] : []))[0];
      const [css, as] = [named("css"), named("as")];
      if (!css) return;
      if (!text.hasChanged()) {
        // Last in the file, so that its rules follow those of the components that it restyles.
        const componentId = `css-${createHash("sha256").update(relative(root, id)).digest("hex").slice(0, 8)}`;
        text.append(`
import $$styled, { css as $$css } from "styled-components";
var $$WithCss = $$styled("div").withConfig({ componentId: "${componentId}" })([""], (props) => props.$css);`);
      }
      const tag = text.original.slice(name.start, name.end);
      text.overwrite(name.start, name.end, `$$WithCss as={${/^[a-z][^.]*$/.test(tag) ? JSON.stringify(tag) : tag}}`);
      if (closingElement) text.overwrite(closingElement.name.start, closingElement.name.end, "$$WithCss");
      if (as) text.overwrite(as.name.start, as.name.end, "forwardedAs");
      text.overwrite(css.name.start, css.name.end, "$css");
      if (css.value?.type === "JSXExpressionContainer" && css.value.expression.type === "TemplateLiteral")
        text.appendLeft(css.value.expression.start, "$$css");
    },
  }));
}

/** A `graphql` template becomes the file that Relay's compiler wrote for it. */
export function relayArtifacts(
  root: string,
  { artifactDirectory }: NonNullable<AppConfig["compiler"]["relay"]>,
): Plugin {
  return editing("relay", root, /\bgraphql\s*`/, (text, id) => ({
    TaggedTemplateExpression({ tag, quasi, start, end }) {
      if (nameOf(tag) !== "graphql") return;
      const source = quasi.quasis[0]!.value.raw.replace(/#.*/g, "");
      const name = /\b(?:fragment|mutation|query|subscription)\s+(\w+)/.exec(source)?.[1];
      if (!name)
        throw new BuildError(`${relative(root, id)}: Relay needs a name for each \`graphql\` template. Add one.`);
      const folder = artifactDirectory ? resolve(root, artifactDirectory) : join(dirname(id), "__generated__");
      text.overwrite(start, end, `$$relay${start}`);
      text.append(`\nimport $$relay${start} from ${JSON.stringify(join(folder, `${name}.graphql`))};`);
    },
  }));
}
