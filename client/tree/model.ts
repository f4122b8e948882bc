import type { ComponentType, ReactNode } from "react";

/** What a Flight stream holds: the UI of segments by id, and a few values that stand outside the tree. */
export type Model = Record<string, unknown>;

/** The UI of one reply. The router decodes `model` before it commits a view that refers to it. */
export interface Content {
  model: Model;
}

export interface ErrorInfo {
  error: unknown;
  reset(): void;
  retry(): void;
}

/** An error component, and the element that links its stylesheets. */
export type ErrorView = [
  component: ComponentType<ErrorInfo> | ComponentType<Record<string, unknown>>,
  styles: ReactNode,
];

/** The tags that the first paint needs, and those that may follow it. */
export type MetadataView = [viewport: ReactNode, tags: ReactNode];
