import { createContext, type ReactNode, Suspense, use } from "react";
import { cacheComponents } from "virtual:selvage/settings";
import { type AccessStatus, signalError, signalOf } from "../../protocol/signals.ts";
import type { ViewNode } from "../planner/view.ts";
import { Boundary, showAccess, showError, showRedirect } from "./boundary.tsx";
import { BfcacheContext, NodeContext } from "./contexts.ts";
import type { Content, ErrorInfo, ErrorView } from "./model.ts";
import { Recent } from "./recent.tsx";
import { ScrollAnchor } from "./scroll.ts";
import { StatusPage } from "./status-page.tsx";

/** The files of a folder that wrap each of its outlets. UI is in an object, because it may itself be empty. */
export interface OutletProps {
  name?: string;
  template?: ReactNode;
  loading?: { ui: ReactNode };
  error?: ErrorView;
  access?: Partial<Record<AccessStatus, { ui: ReactNode }>>;
  /** Inside the root layout, a built-in page stands in for a missing access file. */
  root?: true;
}

const TemplateContext = createContext<ReactNode>(null);
/** The router replaces a pending segment by committing another view. */
const FOREVER = new Promise<never>(() => {});

export function TemplateContent(): ReactNode {
  return use(TemplateContext);
}

export function Segment({ node }: { node: ViewNode<Content> }): ReactNode {
  const ui = node.hasUi ? ((node.content ?? use(FOREVER)).model[node.id] as ReactNode) : <Outlet />;
  return (
    <NodeContext value={node}>
      <BfcacheContext value={node.bfcacheId}>{ui}</BfcacheContext>
    </NodeContext>
  );
}

/** Where a layout shows whichever segment fills one of its slots. */
export function Outlet({ name = "children", template, loading, error, access, root }: OutletProps): ReactNode {
  const parent = use(NodeContext)!;
  const node = parent.outlets[name];
  if (!node) return null;

  function showSignal(info: ErrorInfo): ReactNode {
    const signal = signalOf(info.error);
    if (signal?.kind !== "access") return showRedirect(info);
    const file = access?.[signal.status] ?? (root && { ui: <StatusPage status={signal.status} /> });
    return file && showAccess(file.ui);
  }

  const status = name === "children" ? parent.tripped : undefined;
  function show(shown: ViewNode<Content>): ReactNode {
    let ui = (
      <Boundary resetKey={shown} tripped={status && signalError({ kind: "access", status })} fallback={showSignal}>
        <Segment node={shown} />
      </Boundary>
    );
    if (loading) ui = <Suspense fallback={loading.ui}>{ui}</Suspense>;
    if (error) {
      ui = (
        <Boundary resetKey={shown} fallback={(info) => (signalOf(info.error) ? undefined : showError(error, info))}>
          {ui}
        </Boundary>
      );
    }
    // React finds a shell's holes by their keys, and one shell may serve many params.
    return (
      <ScrollAnchor key={import.meta.env.SSR ? "" : shown.id} node={shown}>
        {template ? <TemplateContext value={ui}>{template}</TemplateContext> : ui}
      </ScrollAnchor>
    );
  }
  return cacheComponents ? <Recent node={node} isInside={root || name !== "children"} show={show} /> : show(node);
}
