"use client";

import {
  Children,
  cloneElement,
  type ComponentProps,
  createContext,
  isValidElement,
  type MouseEvent,
  type ReactNode,
  startTransition,
  use,
  useOptimistic,
} from "react";
import type { LinkProps } from "../../types/components.d.ts";
import { appHref, formatUrl } from "../links/href.ts";
import { usePrefetchRef } from "../links/use-prefetch.ts";
import { RouterContext } from "../tree/contexts.ts";

type AnchorProps = ComponentProps<"a">;

export interface LinkStatus {
  pending: boolean;
}

const IDLE: LinkStatus = { pending: false };
const StatusContext = createContext(IDLE);
let setLastClicked: ((status: LinkStatus) => void) | undefined;

export function useLinkStatus(): LinkStatus {
  return use(StatusContext);
}

/** Whether the click asks for something that only the browser can do. */
function isForBrowser(event: MouseEvent<HTMLAnchorElement>, href: string): boolean {
  const anchor = event.currentTarget;
  const hasModifier = event.metaKey || event.ctrlKey || event.shiftKey || event.altKey || event.button !== 0;
  const opensElsewhere = (anchor.getAttribute("target") || "_self") !== "_self" || anchor.hasAttribute("download");
  if (anchor.nodeName.toUpperCase() === "A" && (hasModifier || opensElsewhere)) return true;
  return !URL.canParse(href, location.href) || new URL(href, location.href).origin !== location.origin;
}

export default function Link(props: LinkProps & Omit<AnchorProps, keyof LinkProps>): ReactNode {
  const { href, as, replace, scroll, prefetch, onNavigate, transitionTypes, legacyBehavior, passHref, ...others } =
    props;
  const { shallow: _shallow, locale: _locale, ...rest } = others;
  if (href === undefined || href === null) throw new Error("<Link> has no href. Give it a string or a URL object.");
  const shared = use(RouterContext);
  const router = shared.forLink?.(props) ?? shared;
  const [status, setStatus] = useOptimistic(IDLE);
  const target = router.target ?? formatUrl(as ?? href);
  const kind = prefetch === true ? "full" : (prefetch ?? "auto");
  const only = legacyBehavior ? Children.toArray(rest.children)[0] : undefined;
  const child = isValidElement<AnchorProps>(only) ? only : undefined;
  const own: AnchorProps = child?.props ?? rest;

  function onClick(event: MouseEvent<HTMLAnchorElement>): void {
    own.onClick?.(event);
    if (event.defaultPrevented || isForBrowser(event, target)) return;
    event.preventDefault();
    let isCancelled = false;
    onNavigate?.({ preventDefault: () => void (isCancelled = true) });
    if (isCancelled) return;
    startTransition(() => {
      setLastClicked?.(IDLE);
      (setLastClicked = setStatus)({ pending: true });
      router[replace ? "replace" : "push"](target, { scroll, transitionTypes });
    });
  }

  const onIntent =
    <Event,>(handler: ((event: Event) => void) | undefined) =>
    (event: Event): void => {
      handler?.(event);
      if (kind) router.prefetch(target, { kind });
    };

  const added: AnchorProps = {
    ref: usePrefetchRef(target, kind, own.ref),
    onClick,
    onMouseEnter: onIntent(own.onMouseEnter),
    onTouchStart: onIntent(own.onTouchStart),
  };
  if (!child || passHref || (child.type === "a" && !own.href)) added.href = appHref(target);
  return (
    <StatusContext value={status}>{child ? cloneElement(child, added) : <a {...rest} {...added} />}</StatusContext>
  );
}
