import { Activity, createContext, type ReactNode, use, useState } from "react";
import type { ViewNode } from "../planner/view.ts";
import type { Content } from "./model.ts";

/** Of one outlet, the visible one included. */
const MAX_RECENT = 3;

type Node = ViewNode<Content>;

/** A document has room for one `<html>`, so nothing above the root layout is kept. */
const InsideRoot = /* @__PURE__ */ createContext(false);

/** Shows `node`, and keeps those that filled the outlet before it mounted but hidden, so that their state survives. */
export function Recent({
  node,
  isInside,
  show,
}: {
  node: Node;
  isInside: boolean;
  show(node: Node): ReactNode;
}): ReactNode {
  let [recent, setRecent] = useState([node]);
  if (recent[0] !== node)
    setRecent((recent = [node, ...recent.filter(({ id }) => id !== node.id)].slice(0, MAX_RECENT)));
  if (!isInside && !use(InsideRoot)) return show(node);
  return (
    <InsideRoot value>
      {recent.map((one) => (
        <Activity key={import.meta.env.SSR ? "" : one.id} mode={one === node ? "visible" : "hidden"}>
          {show(one)}
        </Activity>
      ))}
    </InsideRoot>
  );
}
