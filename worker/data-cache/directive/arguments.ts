import { createClientTemporaryReferenceSet, encodeReply } from "@vitejs/plugin-rsc/rsc/client";
import type { CachedFunction } from "../../../protocol/cache/directive.ts";
import { isRecord } from "../../../protocol/json.ts";

/** A call's arguments as React sends them to an action. What cannot be sent, such as children, stays in `references`. */
export interface Packed {
  body: string | FormData;
  references: ReturnType<typeof createClientTemporaryReferenceSet>;
  /** It is a page's own call, whose `searchParams` was left out. */
  lacksQuery: boolean;
}

export async function pack(values: unknown[], { file, kind, arity, ignoresParams }: CachedFunction): Promise<Packed> {
  const seen = values.slice(0, arity);
  const [props] = seen;
  // Every page is handed the query, so passing it is no sign that the page reads it.
  const lacksQuery =
    kind === "shared" &&
    /\/page\.[\w.]+$/.test(file) &&
    isRecord(props) &&
    "params" in props &&
    "searchParams" in props;
  if (lacksQuery) seen[0] = { ...props, searchParams: undefined };
  // A shell for open params would wait for them for ever.
  if (ignoresParams && /\/(layout|page)\.[\w.]+$/.test(file) && isRecord(seen[0]))
    seen[0] = { ...seen[0], params: undefined };
  const references = createClientTemporaryReferenceSet();
  return { body: await encodeReply(seen, { temporaryReferences: references }), references, lacksQuery };
}

/** The same for equal arguments. Promises among them are written as they settle, so the order is not. */
export async function identityOf({ body }: Packed): Promise<unknown> {
  if (typeof body === "string") return body;
  const fields = [...body].sort(([first], [second]) => (first < second ? -1 : Number(first > second)));
  return Promise.all(
    fields.map(async ([name, value]) => [name, typeof value === "string" ? value : await value.arrayBuffer()]),
  );
}
