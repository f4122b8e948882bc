import { type ESTree, Visitor } from "rolldown/utils";
import { ASYNC_CONSTRUCTOR } from "../../../protocol/node.ts";
import { nameOf, type SourceFile } from "../../project/source-file.ts";

type Call = ESTree.CallExpression | ESTree.NewExpression;

/** A call that makes code from text. */
export interface Site {
  call: Call;
  /** The expression that gives `Function`, its async kin, or `eval`. */
  maker: ESTree.Node;
  /** Its arguments, if all are written out. */
  texts: string[] | undefined;
  isInTry: boolean;
  /** Nothing takes its result. */
  isStatement: boolean;
}

const MAKERS = ["Function", "eval"];
const GLOBAL_OBJECT = /^(globalThis|global|window|self|root|context)$/;
const IS_ASYNC_CONSTRUCTOR = new RegExp(`^${ASYNC_CONSTRUCTOR.source}$`);

function textOf(node: ESTree.Node): string | undefined {
  if (node.type === "TemplateLiteral") return node.quasis.length === 1 ? node.quasis[0]!.value.raw : undefined;
  return node.type === "Literal" ? String(node.value) : undefined;
}

export function findSites(file: SourceFile, code: string): Site[] {
  function mayMakeCode(node: ESTree.Node, seen: ESTree.Node[] = []): boolean {
    const follow = (next: ESTree.Node) => !seen.includes(next) && mayMakeCode(next, [...seen, next]);
    switch (node.type) {
      case "Identifier":
        return file.bindings.find(node)?.values.some(follow) ?? MAKERS.includes(node.name);
      case "MemberExpression": {
        const name = nameOf(node.property) ?? "";
        if (name === "constructor") return IS_ASYNC_CONSTRUCTOR.test(code.slice(node.start, node.end));
        // Minifiers rename the global object, and only it has a member of this name.
        return name === "Function" ? seen.length > 0 || isGlobalObject(node) : name === "eval" && isGlobalObject(node);
      }
      case "ParenthesizedExpression":
        return mayMakeCode(node.expression, seen);
      case "SequenceExpression":
        return mayMakeCode(node.expressions.at(-1)!, seen);
      case "ConditionalExpression":
        return follow(node.consequent) || follow(node.alternate);
      case "LogicalExpression":
        return follow(node.left) || follow(node.right);
      default:
        return false;
    }
  }
  const isGlobalObject = ({ object }: ESTree.MemberExpression) => GLOBAL_OBJECT.test(nameOf(object) ?? "");

  /** What the call calls, also through `call`, `apply`, `bind` or `Reflect`. */
  function calledBy({ callee, arguments: values }: Call): ESTree.Node[] {
    if (callee.type !== "MemberExpression" || !/^(call|apply|bind|construct)$/.test(nameOf(callee.property) ?? ""))
      return [callee];
    return nameOf(callee.object) === "Reflect" ? values.slice(0, 1) : [callee.object];
  }

  const sites: Site[] = [];
  const [tries, statements] = [[] as ESTree.Span[], new Set<ESTree.Node>()];
  function visit(call: Call): void {
    const maker = calledBy(call).find((node) => mayMakeCode(node));
    if (!maker) return;
    const texts = call.arguments.map(textOf);
    sites.push({
      call,
      maker,
      texts: maker === call.callee && !texts.includes(undefined) ? (texts as string[]) : undefined,
      isInTry: tries.some(({ start, end }) => start <= call.start && call.end <= end),
      isStatement: statements.has(call),
    });
  }
  new Visitor({
    TryStatement: ({ block }) => void tries.push(block),
    ExpressionStatement: ({ expression }) => void statements.add(expression),
    CallExpression: visit,
    NewExpression: visit,
  }).visit(file.program);
  return sites;
}

/** The variables that a direct `eval` at this place can see. */
export function namesVisibleAt(file: SourceFile, code: string, { start, end }: ESTree.Span): string[] {
  const words = new Set(code.match(/[A-Za-z_$][\w$]*/g));
  return [...words].filter((name) => file.bindings.find({ type: "Identifier", name, start, end } as ESTree.Node));
}
