import { basePath } from "virtual:selvage/settings";
import { REDIRECT_STATUSES } from "../../../protocol/http.ts";
import { isRecord } from "../../../protocol/json.ts";
import { addBasePath } from "../../../protocol/path.ts";
import type { Rendering } from "../order.ts";
import { pageError } from "./load.ts";

export type DataResult = { revalidate?: number } & (
  { kind: "props"; props: object } | Extract<Rendering, { kind: "redirect" | "not-found" }>
);

/** Reads what `getStaticProps` or `getServerSideProps`, which is `name`, has returned. */
export async function readResult(
  result: unknown,
  name: string,
  file: string,
  checksProps: boolean,
): Promise<DataResult> {
  const fail = (message: string) => pageError(file, `${name} ${message}`);
  if (!isRecord(result)) throw fail("must return an object with `props`, `redirect` or `notFound`.");
  const { props: promised, redirect, notFound, revalidate: written, ...others } = result;
  const extra = Object.keys(others);
  if (extra.length > 0) throw fail(`returned ${extra.join(", ")}. Put the page's data inside \`props\`.`);
  if (written && written !== true && !(Number.isInteger(written) && Number(written) > 0)) {
    throw fail(`returned revalidate: ${JSON.stringify(written)}. Give a whole number of seconds, or false.`);
  }
  const revalidate = written ? Number(written) : undefined;
  if (notFound) return { kind: "not-found", revalidate };

  if (isRecord(redirect)) {
    const { destination, permanent, statusCode } = redirect;
    const status = Number(statusCode ?? (permanent ? 308 : 307));
    if (typeof destination !== "string" || !REDIRECT_STATUSES.includes(status)) {
      throw fail("returned a faulty redirect. Give { destination, permanent } or { destination, statusCode }.");
    }
    return {
      kind: "redirect",
      status,
      revalidate,
      location: redirect.basePath === false ? destination : addBasePath(destination, basePath),
    };
  }
  const props: unknown = await promised;
  if (!isRecord(props)) throw fail("must return `props` as an object.");
  const problem = checksProps && findUnserialisable(props, "props", []);
  if (problem)
    throw fail(
      `returned ${problem}, which JSON cannot hold. Use null, a string, a number, an array or a plain object.`,
    );
  return { kind: "props", props, revalidate };
}

function findUnserialisable(value: unknown, path: string, ancestors: unknown[]): string | undefined {
  if (value === null || ["string", "number", "boolean"].includes(typeof value)) return undefined;
  if (typeof value !== "object") return `${value === undefined ? "undefined" : `a ${typeof value}`} at ${path}`;
  if (ancestors.includes(value)) return `a cycle at ${path}`;
  const isPlain = Array.isArray(value) || [null, Object.prototype].includes(Object.getPrototypeOf(value));
  if (!isPlain) return `a ${value.constructor?.name} at ${path}`;
  for (const [key, inner] of Object.entries(value)) {
    const problem = findUnserialisable(inner, Array.isArray(value) ? `${path}[${key}]` : `${path}.${key}`, [
      ...ancestors,
      value,
    ]);
    if (problem) return problem;
  }
  return undefined;
}
