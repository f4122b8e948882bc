// The JSX of selvage's own components, on React 18.
import type { Context, ElementType, Key, ReactElement } from "react";
import * as runtime from "react/jsx-runtime";
import { adaptProps, type Props } from "./props.ts";

const CONTEXT = Symbol.for("react.context");

const adapt =
  (create: typeof runtime.jsx) =>
  (type: ElementType | Context<unknown>, props: Props, key?: Key): ReactElement => {
    if (typeof type === "string") return create(type, adaptProps(props), key);
    const isContext = Object(type).$$typeof === CONTEXT;
    return create(isContext ? (type as Context<unknown>).Provider : (type as ElementType), props, key);
  };

export const Fragment = runtime.Fragment;
export const jsx = adapt(runtime.jsx);
export const jsxs = adapt(runtime.jsxs);
export const jsxDEV = (type: ElementType, props: Props, key: Key | undefined, isStatic: boolean): ReactElement =>
  (isStatic ? jsxs : jsx)(type, props, key);
