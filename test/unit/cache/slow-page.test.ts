import { expect, test } from "vitest";
import { checkResult } from "../../../build/features/prerendering/check-result.ts";
import { ENDLESS } from "../../../protocol/cache/life.ts";

test("the build warns of a page that would outlast a request's background work", () => {
  const warningsAfter = (seconds: number) => {
    const warnings: string[] = [];
    const context = { fileOf: () => "app/page.tsx", warn: (text) => warnings.push(text) };
    checkResult(
      context,
      { options: {}, paths: [] },
      { routeId: "/page", segments: [] },
      { kind: "static", life: ENDLESS, seconds },
    );
    return warnings;
  };
  expect([warningsAfter(20), warningsAfter(31)]).toEqual([
    [],
    [expect.stringMatching(/^app\/page.tsx: a page took over 25 s/)],
  ]);
});
