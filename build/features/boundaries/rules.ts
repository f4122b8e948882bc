// The mistakes at the line between server and client components that show in a file's source.
import { basename } from "node:path";
import { type ESTree, Visitor } from "rolldown/utils";
import { nameOf, type SourceFile } from "../../project/source-file.ts";

const CLIENT_ONLY: Record<string, RegExp> = {
  react:
    /^(createContext|Component|PureComponent|use(ActionState|Context|DeferredValue|Effect|EffectEvent|ImperativeHandle|InsertionEffect|LayoutEffect|Optimistic|Reducer|Ref|State|SyncExternalStore|Transition))$/,
  "react-dom": /^(flushSync|useFormState|useFormStatus)$/,
  "next/navigation": /^use[A-Z]/,
};
const NO_FUNCTION = /^(Literal|TemplateLiteral|ObjectExpression|ArrayExpression)$/;

const hasDirective = ({ program }: SourceFile, text: string): boolean =>
  program.body.some((node) => "directive" in node && node.directive === text);

function exportedValues({ program }: SourceFile): [name: string, node: ESTree.Node, value?: ESTree.Node | null][] {
  return program.body.flatMap((node): ReturnType<typeof exportedValues> => {
    const own = node.type === "ExportNamedDeclaration" ? node.declaration : undefined;
    if (own?.type === "FunctionDeclaration") return [[own.id?.name ?? "", own, own]];
    return own?.type === "VariableDeclaration" ? own.declarations.map((it) => [nameOf(it.id) ?? "", it, it.init]) : [];
  });
}

function clientApiIn(file: SourceFile): string | undefined {
  const imported = new Map<string, string>();
  for (const node of file.program.body) {
    if (node.type !== "ImportDeclaration" || !Object.hasOwn(CLIENT_ONLY, node.source.value)) continue;
    for (const it of node.specifiers) {
      const name = it.type === "ImportSpecifier" ? nameOf(it.imported)! : "";
      if (CLIENT_ONLY[node.source.value]!.test(name)) imported.set(it.local.name, name);
    }
  }
  let found: string | undefined;
  function note(node: ESTree.Node | null): void {
    const name = node?.type === "Identifier" && imported.get(node.name);
    if (name)
      found ??= file.about(
        node,
        `\`${name}\` works only in a client component, and this file runs as server code. Add "use client" at its top, or move the part that needs it into a file that has it.`,
      );
  }
  if (imported.size > 0)
    new Visitor({
      CallExpression: ({ callee }) => note(callee),
      ClassDeclaration: ({ superClass }) => note(superClass),
    }).visit(file.program);
  return found;
}

/** For a file that server components import. `isRouteFile` says that it lies in `app/`. */
export function findMistake(file: SourceFile, isRouteFile: boolean): string | undefined {
  const role = isRouteFile ? basename(file.path).replace(/\.\w+$/, "") : "";
  if (hasDirective(file, "use client")) {
    const [name, node] = exportedValues(file).find(([it]) => it === "metadata" || it === "generateMetadata") ?? [];
    return node && /^(page|layout)$/.test(role)
      ? file.about(
          node,
          `a client component cannot export metadata. Move \`${name}\` to a layout or page without "use client".`,
        )
      : undefined;
  }
  const component = file.program.body.find((node) => node.type === "ExportDefaultDeclaration");
  const isPassedOn =
    component?.declaration.type === "Identifier" && file.defaultImports(/./).includes(component.declaration.name);
  if (component && !isPassedOn && /^(global-)?error$/.test(role))
    return file.about(
      component,
      `an error file must be a client component, since it is shown in the browser. Add "use client" at its top.`,
    );
  for (const [name, node, value] of hasDirective(file, "use server") ? exportedValues(file) : []) {
    if (value && (NO_FUNCTION.test(value.type) || ("async" in value && !value.async)))
      return file.about(
        node,
        `a "use server" file may export only async functions, and \`${name}\` is none. Make it one, or move it to another file.`,
      );
  }
  return clientApiIn(file);
}

/** A page that reads a member of `params` or `searchParams` without waiting gets undefined, and no error. */
export function findUnawaited(file: SourceFile): string | undefined {
  const component = file.program.body.find((node) => node.type === "ExportDefaultDeclaration")?.declaration;
  const props = component && "params" in component && Array.isArray(component.params) ? component.params[0] : undefined;
  const promises = (props?.type === "ObjectPattern" ? props.properties : []).flatMap((it) =>
    it.type === "Property" && it.shorthand && /^(params|searchParams)$/.test(nameOf(it.key)!) ? it.value : [],
  );
  let found: string | undefined;
  if (promises.length > 0)
    new Visitor({
      MemberExpression({ object, property, computed }) {
        const [name, key] = [nameOf(object), computed ? undefined : nameOf(property)];
        const promise = object.type === "Identifier" && promises.find((it) => nameOf(it) === name);
        if (!promise || !key || key in Promise.prototype || file.bindings.find(object) !== file.bindings.find(promise))
          return;
        const message = `\`${name}.${key}\` is undefined, because \`${name}\` is a promise. Write \`(await ${name}).${key}\`.`;
        found ??= file.about(object, message);
      },
    }).visit(file.program);
  return found;
}
