import { expect, test } from "@playwright/test";

const origin = process.env.PARITY_ORIGIN!;
const ask = async (path: string) => (await fetch(origin + path)).json();

test("errors reach Sentry, each with only its own visitor", async ({ request }) => {
  await request.get("/user");
  expect((await request.get("/broken")).status()).toBe(500);
  await expect.poll(() => ask("/get/signed-in")).toMatchObject({ value: "ada" });
  await expect.poll(() => ask("/get/anonymous")).toMatchObject({ value: "nobody" });
});

test("the tunnel passes the browser's events on", async ({ request }) => {
  const head = JSON.stringify({ dsn: `${origin.replace("//", "//key@")}/hit/sentry/1` });
  const response = await request.post("/monitoring", { data: `${head}\n{"type":"event"}\n{"message":"tunnelled"}` });
  expect(await response.json()).toMatchObject({
    key: "sentry/api/1/envelope/",
    body: expect.stringContaining("tunnelled"),
  });
});
