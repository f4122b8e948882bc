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

export interface ErrorView {
  View: ComponentType<ErrorInfo> | ComponentType<Record<string, unknown>>;
  styles: ReactNode;
}

export interface MetadataView {
  /** The first paint needs these. */
  viewport?: ReactNode;
  /** These may follow it. */
  tags?: ReactNode;
}
