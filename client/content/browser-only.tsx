"use client";
import { type ReactNode, useSyncExternalStore } from "react";

const subscribe = () => () => {};

/** Shows `fallback` on the server and during hydration. */
export function BrowserOnly({ fallback, children }: { fallback: ReactNode; children: ReactNode }): ReactNode {
  return useSyncExternalStore(
    subscribe,
    () => true,
    () => false,
  )
    ? children
    : fallback;
}
