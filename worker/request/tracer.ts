// OpenTelemetry, through the global at which its API keeps what an SDK has registered. Selvage brings none of it.
import { isControlFlow } from "../../protocol/signals.ts";

type Attributes = Record<string, string | number | boolean | undefined>;

export interface Span {
  isRecording(): boolean;
  setAttributes(attributes: Attributes): void;
  setStatus(status: { code: number; message?: string }): void;
  updateName(name: string): void;
  recordException(error: unknown): void;
  end(): void;
}

interface Provider {
  getTracer(name: string): {
    startActiveSpan<Result>(name: string, options: object, context: unknown, work: (span: Span) => Result): Result;
  };
  getDelegate?(): { forceFlush?(): Promise<void> };
}

interface Registered {
  trace?: Provider;
  context?: { active(): unknown };
  propagation?: {
    extract(context: unknown, carrier: Headers, getter: object): unknown;
    inject(context: unknown, carrier: Map<string, string>, setter: object): void;
  };
}

export interface SpanPlan {
  name: string;
  /** Next.js's name for this kind of span, by which tools tell them apart. */
  type: string;
  attributes?: Attributes;
  kind?: "server" | "client";
  /** Of a request that may continue its caller's trace. */
  headers?: Headers;
}

export const FAILED = 2;
const KINDS = { server: 1, client: 2 };
const HEADER_READER = {
  get: (headers: Headers, name: string) => headers.get(name) ?? undefined,
  keys: (headers: Headers) => [...headers.keys()],
};

export const registered = (): Registered => Reflect.get(globalThis, Symbol.for("opentelemetry.js.api.1")) ?? {};

/** `work` must end the span. It gets none if no SDK is registered. */
export function startSpan<Result>({ name, type, attributes, kind, headers }: SpanPlan, work: (span?: Span) => Result) {
  const { trace, context, propagation } = registered();
  if (!trace || !context) return work();
  const parent = (headers && propagation?.extract(context.active(), headers, HEADER_READER)) ?? context.active();
  const all = Object.entries({ "next.span_name": name, "next.span_type": type, ...attributes });
  const options = {
    kind: kind && KINDS[kind],
    attributes: Object.fromEntries(all.filter(([, value]) => value !== undefined)),
  };
  return trace.getTracer("next.js").startActiveSpan(name, options, parent, work);
}

export function inSpan<Result>(plan: SpanPlan, work: (span?: Span) => Result | Promise<Result>): Promise<Result> {
  return startSpan(plan, async (span) => {
    try {
      return await work(span);
    } catch (error) {
      if (!isControlFlow(error)) {
        span?.recordException(error);
        span?.setStatus({ code: FAILED, message: Object(error).message });
      }
      throw error;
    } finally {
      span?.end();
    }
  });
}
