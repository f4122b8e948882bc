import { type ComponentType, forwardRef, type ReactNode } from "react";

export type Props = Record<string, unknown>;
type RefCallback = (element: unknown) => unknown;

const adaptedRefs = new WeakMap<RefCallback, RefCallback>();

/** React 18 calls a ref with null, where React 19 calls the function that it returned. */
function withCleanUp(ref: RefCallback): RefCallback {
  let cleanUp: unknown;
  if (!adaptedRefs.has(ref)) {
    adaptedRefs.set(ref, (element) => {
      if (element) cleanUp = ref(element);
      else (typeof cleanUp === "function" ? cleanUp : ref)(null);
    });
  }
  return adaptedRefs.get(ref)!;
}

/** Props that were written for React 19, as React 18 takes them. */
export function adaptProps({ fetchPriority, ...props }: Props): Props {
  if (typeof props.ref === "function") props.ref = withCleanUp(props.ref as RefCallback);
  return fetchPriority ? { ...props, fetchpriority: fetchPriority } : props;
}

/** React 18 keeps `ref` out of a function's props. */
export function withRefProp<Own extends object>(render: (props: Own) => ReactNode): ComponentType<Own> {
  return forwardRef((props, ref) => render({ ...props, ref } as Own)) as unknown as ComponentType<Own>;
}
