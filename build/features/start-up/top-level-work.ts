// Whether an app may start work while its modules load. It errs towards yes, which costs a few bytes in each chunk.
import { Visitor } from "rolldown/utils";
import { FOREIGN_SCRIPT, PACKAGES } from "../../bundling/transforms.ts";
import { filesOfPackages } from "../../project/dependencies/packages.ts";
import { SourceFile } from "../../project/source-file.ts";

/** What selvage itself brings into the Worker. */
const OUR_PACKAGES = filesOfPackages(
  `react react-dom scheduler react-server-dom-webpack @vitejs/plugin-rsc styled-jsx @vercel/og @edge-runtime/cookies
   ua-parser-js web-vitals`.split(/\s+/),
);

export const FOREIGN_CODE = { exclude: [...FOREIGN_SCRIPT.exclude, OUR_PACKAGES] };
export const isForeign = (id: string): boolean => !FOREIGN_CODE.exclude.some((pattern) => pattern.test(id));

export const STARTS_WORK =
  /\b(set(Timeout|Immediate)|fetch|scheduler|AbortSignal|WebSocket|\w+Stream)\b|\bnew (Response|Request)\(|["'](cloudflare:|(node:)?(net|tls|https?|timers|stream|dns|zlib)\b)/;

export function runsCodeAtLoad(root: string, id: string, code: string): boolean {
  const file = PACKAGES.test(id) ? undefined : SourceFile.attempt(root, id, code);
  if (!file) return true;
  let [depth, found] = [0, false];
  const [enter, leave] = [() => void depth++, () => void depth--];
  const note = () => void (found ||= depth === 0);
  new Visitor({
    FunctionDeclaration: enter,
    "FunctionDeclaration:exit": leave,
    FunctionExpression: enter,
    "FunctionExpression:exit": leave,
    ArrowFunctionExpression: enter,
    "ArrowFunctionExpression:exit": leave,
    CallExpression: note,
    NewExpression: note,
    TaggedTemplateExpression: note,
  }).visit(file.program);
  return found;
}
