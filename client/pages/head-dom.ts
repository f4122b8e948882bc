import type { ReactNode } from "react";
import { HEAD_MARK, type HeadElement, headElements } from "./head-elements.tsx";

const ATTRIBUTE_NAMES: Record<string, string> = {
  className: "class",
  httpEquiv: "http-equiv",
  acceptCharset: "accept-charset",
};

const mountedHeads = new Map<string, { order: number; children: ReactNode }>();
let isDue = false;

function toNode({ type, props }: HeadElement): HTMLElement {
  const node = document.createElement(type);
  const { children, dangerouslySetInnerHTML, ...attributes } = props;
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || value === null || value === false || typeof value === "function") continue;
    node.setAttribute(ATTRIBUTE_NAMES[name] ?? name, value === true ? "" : String(value));
  }
  if (dangerouslySetInnerHTML) node.innerHTML = (dangerouslySetInnerHTML as { __html: string }).__html;
  else if (typeof children === "string" || typeof children === "number") node.textContent = String(children);
  return node;
}

/** Browsers hide a nonce once its element is in the document, so it is left out of the comparison. */
function describe(node: Element): string {
  const attributes = [...node.attributes]
    .filter(({ name }) => name !== "nonce")
    .map(({ name, value }) => `${name}=${value}`);
  return JSON.stringify([node.tagName, attributes.sort(), node.innerHTML]);
}

/** Changes only the tags that differ, so that no script runs twice and no stylesheet flickers. */
function update(): void {
  isDue = false;
  const heads = [...mountedHeads.values()].sort((a, b) => a.order - b.order).map(({ children }) => children);
  const present = [...document.head.querySelectorAll(`[${HEAD_MARK}]`)].map((node) => ({
    node,
    description: describe(node),
  }));
  for (const node of headElements(heads)
    .filter(({ type }) => typeof type === "string")
    .map(toNode)) {
    const wanted = describe(node);
    const index = present.findIndex(({ description }) => description === wanted);
    if (index >= 0) present.splice(index, 1);
    else document.head.append(node);
  }
  for (const { node } of present) node.remove();
}

/** `order` says when the `<Head>` first rendered. Returns the function that takes its tags away. */
export function mountHead(id: string, order: number, children: ReactNode): () => void {
  const schedule = () => {
    if (!isDue) queueMicrotask(update);
    isDue = true;
  };
  mountedHeads.set(id, { order, children });
  schedule();
  return () => {
    mountedHeads.delete(id);
    schedule();
  };
}
