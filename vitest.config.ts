import { cloudflareTest } from "@cloudflare/vitest-plugin";
import { defineConfig } from "vitest/config";
import { COMPATIBILITY_DATE } from "./build/project/wrangler/required-config.ts";

const testsIn = (name: string) => ({ name, include: [`test/${name}/**/*.test.{ts,tsx}`] });

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { ...testsIn("unit"), setupFiles: ["test/support/seed.ts"], testTimeout: 30_000 } },
      {
        plugins: [cloudflareTest({ miniflare: { compatibilityDate: COMPATIBILITY_DATE } })],
        test: { ...testsIn("worker"), setupFiles: ["test/support/seed.ts"], testTimeout: 30_000 },
      },
      {
        test: {
          ...testsIn("integration"),
          setupFiles: ["test/support/seed.ts"],
          env: { WRANGLER_SEND_METRICS: "false", CLOUDFLARE_CF_FETCH_ENABLED: "false" },
          testTimeout: 180_000,
          hookTimeout: 300_000,
          expect: { poll: { timeout: 20_000 } },
        },
      },
    ],
  },
});
