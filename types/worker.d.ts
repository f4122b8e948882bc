/** The app, as a Worker. A custom entry calls its `fetch` with the three arguments that it was given. */
declare const app: {
  fetch(request: Request, env: unknown, context: { waitUntil(work: Promise<unknown>): void }): Promise<Response>;
};
export default app;

/** As in `next/cache`, but for code outside a request. Resolves when the invalidation is on record. */
export function revalidateTag(tag: string, profile?: string | { expire?: number }): Promise<void>;

/** As in `next/cache`, but for code outside a request. Resolves when the invalidation is on record. */
export function revalidatePath(path: string, type?: "page" | "layout"): Promise<void>;
