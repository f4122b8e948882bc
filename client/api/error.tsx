"use client";

import { type ReactNode, use } from "react";
import { signalOf } from "../../protocol/signals.ts";
import { Boundary } from "../tree/boundary.tsx";
import { PathnameContext } from "../tree/contexts.ts";
import type { ErrorInfo } from "../tree/model.ts";

export type { ErrorInfo };
export { default, type ErrorProps } from "../pages/error-page.tsx";

export function catchError<Props extends object>(
  fallback: (props: Props, info: ErrorInfo) => ReactNode,
): (props: Props & { children?: ReactNode }) => ReactNode {
  // A component of its own, so that the fallback may call hooks.
  const Fallback = ({ props, info }: { props: Props; info: ErrorInfo }): ReactNode => fallback(props, info);
  return function CatchError({ children, ...props }) {
    const show = (info: ErrorInfo): ReactNode =>
      signalOf(info.error) ? undefined : <Fallback props={props as Props} info={info} />;
    return (
      <Boundary resetKey={use(PathnameContext)} fallback={show}>
        {children}
      </Boundary>
    );
  };
}
