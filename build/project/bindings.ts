import { type ESTree, Visitor } from "rolldown/utils";

export interface Binding {
  scope: ESTree.Span;
  /** The expressions that the file gives it. */
  values: ESTree.Node[];
  /** It may hold something else too. */
  isOpen: boolean;
}

type Callable = ESTree.Function | ESTree.ArrowFunctionExpression;

function namesIn(pattern: ESTree.Node | null): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "AssignmentPattern":
      return namesIn(pattern.left);
    case "RestElement":
      return namesIn(pattern.argument);
    case "Property":
      return namesIn(pattern.value);
    case "ArrayPattern":
      return pattern.elements.flatMap(namesIn);
    case "ObjectPattern":
      return pattern.properties.flatMap(namesIn);
    default:
      return [];
  }
}

/** What each name in a module refers to. */
export class Bindings {
  readonly #byName = new Map<string, Binding[]>();

  constructor(program: ESTree.Program) {
    const everywhere = { start: 0, end: Infinity };
    const [blocks, functions] = [[everywhere] as ESTree.Span[], [everywhere] as ESTree.Span[]];
    const assignments: ESTree.AssignmentExpression[] = [];
    const calls: ESTree.CallExpression[] = [];
    const enter = (node: ESTree.Span) => void blocks.push(node);
    const leave = () => void blocks.pop();
    const enterFunction = (node: Callable) => {
      this.#declare(node.id, node.type === "FunctionDeclaration" ? functions.at(-1)! : node, node);
      for (const param of node.params) this.#declare(param, node);
      functions.push(node);
    };
    const leaveFunction = () => void functions.pop();
    new Visitor({
      BlockStatement: enter,
      "BlockStatement:exit": leave,
      ForStatement: enter,
      "ForStatement:exit": leave,
      ForInStatement: enter,
      "ForInStatement:exit": leave,
      ForOfStatement: enter,
      "ForOfStatement:exit": leave,
      FunctionDeclaration: enterFunction,
      "FunctionDeclaration:exit": leaveFunction,
      FunctionExpression: enterFunction,
      "FunctionExpression:exit": leaveFunction,
      ArrowFunctionExpression: enterFunction,
      "ArrowFunctionExpression:exit": leaveFunction,
      VariableDeclaration: ({ kind, declarations }) => {
        for (const { id, init } of declarations) this.#declare(id, (kind === "var" ? functions : blocks).at(-1)!, init);
      },
      ClassDeclaration: ({ id }) => this.#declare(id, blocks.at(-1)!),
      ClassExpression: (node) => this.#declare(node.id, node),
      CatchClause: (node) => this.#declare(node.param, node),
      ImportDeclaration: ({ specifiers }) => specifiers.forEach(({ local }) => this.#declare(local, everywhere)),
      AssignmentExpression: (node) => void assignments.push(node),
      CallExpression: (node) => void calls.push(node),
    }).visit(program);

    for (const { left, right, operator } of assignments) {
      const binding = this.find(left);
      if (operator === "=") binding?.values.push(right);
      else if (binding) binding.isOpen = true;
    }
    for (const call of calls) {
      const [called] = this.find(call.callee)?.values ?? [];
      if (!called || !("params" in called)) continue;
      (called as Callable).params.forEach((param, index) => {
        if (call.arguments[index]) this.find(param)?.values.push(call.arguments[index]);
      });
    }
  }

  #declare(pattern: ESTree.Node | null, scope: ESTree.Span, value?: ESTree.Node | null): void {
    const values = value && pattern?.type === "Identifier" ? [value] : [];
    for (const name of namesIn(pattern)) {
      if (!this.#byName.has(name)) this.#byName.set(name, []);
      this.#byName.get(name)!.push({ scope, values, isOpen: values.length === 0 });
    }
  }

  /** Undefined for a global, and for a node that is no name. */
  find(node: ESTree.Node): Binding | undefined {
    let innermost: Binding | undefined;
    for (const binding of (node.type === "Identifier" && this.#byName.get(node.name)) || []) {
      const { start, end } = binding.scope;
      if (start <= node.start && node.end <= end && start >= (innermost?.scope.start ?? 0)) innermost = binding;
    }
    return innermost;
  }
}
