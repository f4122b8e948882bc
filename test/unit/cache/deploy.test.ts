import * as fc from "fast-check";
import { expect, test } from "vitest";
import { nameInlineActions } from "../../../build/features/actions/action-ids.ts";
import { planParts } from "../../../build/features/old-files/old-files.ts";

const page = (...actions) => nameInlineActions(`export function Page({ user }) { ${actions.join(";")} }`);
const named = (name, body = "") => `async function ${name}() { "use server"; ${body} }`;
const anonymous = (body) => `use(async () => { "use server"; ${body} })`;

test("an inline action keeps its name when others come, go or move, and when its own body is edited", () => {
  const [save, keep] = page(named("save", "write(user.id)"), anonymous("keep()"));
  expect(page(anonymous("wipe()"), anonymous("keep()"), named("save", "log(); write(user.id)")).slice(1)).toEqual([
    keep,
    save,
  ]);
});

test("another function never takes its name", () => {
  const names = [
    ...page(named("save", "write(user.id)"), anonymous("keep()"), anonymous("keep()")),
    ...page(named("save", "write(user.email)"), named("wipe", "write(user.id)"), anonymous("wipe()")),
    ...nameInlineActions(`export function Other({ user }) { ${named("save", "write(user.id)")} }`),
    ...page(`{ ${named("twin", "first()")} }`, `{ ${named("twin", "second()")} }`),
  ];
  expect(new Set(names).size).toBe(names.length);
});

test("an archive holds every file once, in few parts that each fit in KV", async () => {
  await fc.assert(
    fc.property(fc.array(fc.record({ size: fc.nat(2_000_000) }), { maxLength: 200, size: "max" }), (files) => {
      const parts = planParts(files);
      expect(new Set(parts.flat())).toEqual(new Set(files));
      expect(parts.length).toBeLessThanOrEqual(41);
      for (const part of parts) expect(part.reduce((sum, { size }) => sum + size, 0)).toBeLessThan(24 * 2 ** 20);
    }),
  );
});
