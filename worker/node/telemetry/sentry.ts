// On Node, Sentry does these things from inside the HTTP server, and a Worker has none.
import { flush, withIsolationScope } from "@sentry/nextjs";

const FLUSH_MS = 2000;

/** Keeps what one request says about its visitor off the errors of others, whether or not it is traced. */
export const isolate = <Result>(work: () => Result): Result => withIsolationScope(work);
export const sendEvents = (): Promise<unknown> => flush(FLUSH_MS);
