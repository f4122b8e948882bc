import { Component, type ReactNode } from "react";
import { beforeNext16 } from "virtual:selvage/settings";
import type { ViewNode } from "../planner/view.ts";

interface ScrollIntent {
  hash: string;
  /** Whether a segment belongs to the navigation. The first such one to appear takes the scroll. */
  isTarget(node: ViewNode<unknown>): boolean;
}

/** The part of React's fiber that leads to DOM nodes. React 19.2 has no public way there without a wrapper element. */
interface Fiber {
  child: Fiber | null;
  sibling: Fiber | null;
  alternate: Fiber | null;
  stateNode: unknown;
  memoizedProps: unknown;
}

let intent: ScrollIntent | undefined;

export function intendScroll(next: ScrollIntent | undefined): void {
  intent = next;
}

/** False if the hash names nothing. */
export function scrollToHash(hash: string): boolean {
  let name = hash.slice(1);
  try {
    name = decodeURIComponent(name);
  } catch {
    // An id may hold a bare percent sign.
  }
  const element = document.getElementById(name) ?? document.getElementsByName(name)[0];
  if (element) element.scrollIntoView();
  else if (name === "" || name === "top") scrollTo(0, 0);
  else return false;
  element?.focus({ preventScroll: true });
  return true;
}

/** The first element that takes up room and moves with the page. */
function firstElement(fiber: Fiber | null): HTMLElement | undefined {
  for (; fiber; fiber = fiber.sibling) {
    const node = fiber.stateNode;
    if (node instanceof Element && /fixed|sticky/.test(getComputedStyle(node).position)) continue;
    const found = node instanceof HTMLElement && node.getClientRects().length > 0 ? node : firstElement(fiber.child);
    if (found) return found;
  }
  return undefined;
}

function reveal(element: HTMLElement): void {
  const page = document.documentElement;
  const startsInView = (): boolean => {
    const { top } = element.getBoundingClientRect();
    return top >= 0 && top <= page.clientHeight;
  };
  // The attribute says that the app's smooth scrolling is not meant for page changes. Before Next.js 16, it never was.
  const behavior = beforeNext16 || page.dataset.scrollBehavior === "smooth" ? "instant" : "auto";
  if (!startsInView()) scrollTo({ top: 0, behavior });
  if (!startsInView()) element.scrollIntoView({ behavior });
  element.focus({ preventScroll: true });
}

export class ScrollAnchor extends Component<{ node: ViewNode<unknown>; children: ReactNode }> {
  declare _reactInternals: Fiber;

  override componentDidMount(): void {
    if (!intent?.isTarget(this.props.node)) return;
    if (!intent.hash || !scrollToHash(intent.hash)) {
      const fiber = this._reactInternals;
      const element = firstElement((fiber.memoizedProps === this.props ? fiber : (fiber.alternate ?? fiber)).child);
      if (!element) return;
      reveal(element);
    }
    intent = undefined;
  }

  override componentDidUpdate(): void {
    this.componentDidMount();
  }

  override render(): ReactNode {
    return this.props.children;
  }
}
