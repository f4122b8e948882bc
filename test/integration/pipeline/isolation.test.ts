import { expect, test } from "vitest";
import { ROOT_LAYOUT } from "../../support/app.ts";
import { serveApp, serveMock } from "../../support/server.ts";

const COUNT = 200;

// Holds every request in the middle of its work until all have arrived, then lets them go in reverse.
const waiting = [];
const allArrived = Promise.withResolvers<void>();
const gate = await serveMock((_request, response) => {
  if (waiting.push(response) === COUNT) allArrived.resolve();
});

const app = await serveApp({
  ...ROOT_LAYOUT,
  "lib/who.ts": `
    import { cookies, headers } from "next/headers";
    export async function who() {
      const before = (await cookies()).get("user").value;
      await fetch("${gate}", { method: "POST" });
      return [before, (await cookies()).get("user").value, (await headers()).get("x-user")].join();
    }`,
  "proxy.ts": `
    import { NextResponse } from "next/server";
    export async function proxy(request) {
      const headers = new Headers(request.headers);
      await scheduler.wait(1);
      headers.set("x-user", request.cookies.get("user").value);
      return NextResponse.next({ request: { headers } });
    }`,
  "app/page/page.tsx": `
    import { Suspense } from "react";
    import { who } from "../../lib/who";
    const Who = async () => <p>{await who()}</p>;
    export default () => <Suspense><Who /></Suspense>;`,
  "app/handler/route.ts": `
    import { cookies } from "next/headers";
    import { who } from "../../lib/who";
    export async function GET() {
      const text = await who();
      (await cookies()).set("seen", text.split(",")[0]);
      return new Response(text);
    }`,
});

test("of 200 overlapping requests, some aborted, none sees another's state and none hangs", async () => {
  const visits = Array.from({ length: COUNT }, (_, index) => {
    const controller = new AbortController();
    const user = `user-${index}-`;
    const path = index % 2 ? "/page" : "/handler";
    const result = app
      .fetch(path, { headers: { cookie: `user=${user}` }, signal: controller.signal })
      .then(async (response) => ({ text: await response.text(), cookies: response.headers.getSetCookie() }))
      .catch((error) => ({ error }));
    return { user, path, controller, result, isAborted: index % 5 === 0 };
  });
  await allArrived.promise;
  for (const { controller, isAborted } of visits) if (isAborted) controller.abort();
  for (const response of waiting.reverse()) response.end();

  for (const { user, path, result } of visits.filter(({ isAborted }) => !isAborted)) {
    const { text, cookies } = await result;
    expect(text).toContain([user, user, user].join());
    expect(new Set(text.match(/user-\d+-/g))).toEqual(new Set([user]));
    expect(cookies).toEqual(path === "/handler" ? [`seen=${user}; Path=/`] : []);
  }
});
