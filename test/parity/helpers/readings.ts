import { type APIRequestContext, expect } from "@playwright/test";
import { textOf } from "./requests";

export type Reading = { status: number; value?: string; stamp?: string };

/** What a page shows: the upstream's value, and a stamp that changes whenever the value is read afresh. */
export async function visit(
  request: APIRequestContext,
  path: string,
  headers?: Record<string, string>,
): Promise<Reading> {
  const response = await request.get(path, { headers, maxRedirects: 0 });
  return { status: response.status(), value: await textOf(response, "value"), stamp: await textOf(response, "stamp") };
}

/** Waits until two reads in a row agree, since a cache may be written after the response is sent. */
export async function settled<T>(read: () => Promise<T>) {
  let latest = await read();
  await expect(async () => {
    const previous = latest;
    latest = await read();
    expect(latest, "the result is cached").toEqual(previous);
  }).toPass({ timeout: 5_000, intervals: [100] });
  return latest;
}

export const cached = (request: APIRequestContext, path: string, headers?: Record<string, string>) =>
  settled(() => visit(request, path, headers));

export async function expectEventually(request: APIRequestContext, path: string, expected: Partial<Reading>) {
  await expect.poll(() => visit(request, path), { timeout: 10_000, intervals: [200] }).toMatchObject(expected);
}
