import { Component, type ContextType, type ReactNode, startTransition, use, useEffect } from "react";
import { type RedirectSignal, signalOf } from "../../protocol/signals.ts";
import { type Router, RouterContext } from "./contexts.ts";
import type { ErrorInfo, ErrorView } from "./model.ts";

interface BoundaryProps {
  /** What was caught is forgotten when this changes. */
  resetKey: unknown;
  /** An error to show from the start. */
  tripped?: unknown;
  /** Undefined passes the error on to the next boundary. */
  fallback(info: ErrorInfo): ReactNode;
  children?: ReactNode;
}

interface BoundaryState {
  resetKey?: unknown;
  /** In an array, because any value can be thrown. */
  caught?: [unknown];
}

export class Boundary extends Component<BoundaryProps, BoundaryState> {
  static override contextType = RouterContext;
  declare context: ContextType<typeof RouterContext>;
  override state: BoundaryState = {};

  static getDerivedStateFromError(error: unknown): BoundaryState {
    return { caught: [error] };
  }

  static getDerivedStateFromProps({ resetKey, tripped }: BoundaryProps, state: BoundaryState): BoundaryState | null {
    return resetKey === state.resetKey ? null : { resetKey, caught: tripped ? [tripped] : undefined };
  }

  reset = (): void => this.setState({ caught: undefined });

  retry = (): void =>
    startTransition(() => {
      this.context.refresh();
      this.reset();
    });

  override render(): ReactNode {
    if (!this.state.caught) return this.props.children;
    const [error] = this.state.caught;
    const ui = this.props.fallback({ error, reset: this.reset, retry: this.retry });
    if (ui === undefined) throw error;
    return ui;
  }
}

export function showError({ View, styles }: ErrorView, info: ErrorInfo): ReactNode {
  return (
    <>
      {styles}
      <View {...info} />
    </>
  );
}

/** An action's redirect is under way before its error is thrown, and says so in `handled`. */
export function followRedirect(router: Router, error: unknown, { url, history }: RedirectSignal): void {
  document.getElementById("__next-page-redirect")?.remove();
  if (!(error as { handled?: boolean }).handled) router[history](url);
}

function Redirecting({ error, reset }: ErrorInfo): null {
  const router = use(RouterContext);
  useEffect(() => {
    startTransition(() => {
      followRedirect(router, error, signalOf(error) as RedirectSignal);
      reset();
    });
  }, [router, error, reset]);
  return null;
}

export function showRedirect(info: ErrorInfo): ReactNode {
  return signalOf(info.error)?.kind === "redirect" ? <Redirecting {...info} /> : undefined;
}

export function showAccess(ui: ReactNode): ReactNode {
  return (
    <>
      <meta name="robots" content="noindex" />
      {ui}
    </>
  );
}
