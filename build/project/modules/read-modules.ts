import { readManifest } from "../dependencies/manifest.ts";
import type { Project, Site } from "../project.ts";
import { readTurbopackOptions } from "./turbopack-options.ts";
import { applyWebpackFunction, type WebpackFunction } from "./webpack-function.ts";

/** Next.js leaves these to Node without being told, and apps rely on how they behave there. */
const USUAL_EXTERNALS =
  `@aws-sdk/client-s3 @prisma/client @react-pdf/renderer config express firebase-admin jsdom keyv mdx-bundler
  mongodb mongoose next-mdx-remote next-seo pg pino pino-pretty postcss prettier shiki ts-morph typescript websocket`.split(
    /\s+/,
  );

/** Whether the app's own `next build`, or `next dev`, would bundle with webpack. */
function usesWebpack({ root, mode, nextMajor }: Site, written: Record<string, unknown>): boolean {
  const { scripts } = readManifest(root) as Record<string, Record<string, string> | undefined>;
  const command = mode === "production" ? "build" : "dev";
  const calls = Object.values(scripts ?? {})
    .join("\n")
    .match(new RegExp(`\\b(next|selvage) ${command}\\b[^&|;\\n]*`, "g"));
  if (calls?.some((call) => call.includes("--webpack"))) return true;
  if (calls?.some((call) => call.includes("--turbo"))) return false;
  // Turbopack, the default since Next.js 16, refuses a config that is written for webpack alone.
  return nextMajor < 16 || !written.turbopack;
}

/**
 * Config plugins are always told that the bundler is Turbopack, because they then say what they need as data. So
 * `turbopack` counts in every app, and the `webpack` function comes on top where the app's own build would call it.
 */
export async function readModuleSettings(
  project: Site,
  written: Record<string, unknown>,
  warn: (message: string) => void,
): Promise<Project["modules"]> {
  const { root, config, mode, configFile } = project;
  const [client, server] = [
    readTurbopackOptions(root, config, mode, true),
    readTurbopackOptions(root, config, mode, false),
  ];
  const usual = USUAL_EXTERNALS.filter((name) => !config.transpilePackages.includes(name));
  server.externals.push(...config.serverExternalPackages, ...usual);
  if (typeof written.webpack !== "function" || !usesWebpack(project, written)) return { client, server };

  const webpack: WebpackFunction = written.webpack.bind(written);
  const leftovers = new Set([
    ...(await applyWebpackFunction(webpack, project, true, server)),
    ...(await applyWebpackFunction(webpack, project, false, client)),
  ]);
  for (const leftover of leftovers)
    warn(
      `${configFile}: of the \`webpack\` function, this has no effect: ${leftover}. Check that the app works without it.`,
    );
  return { client, server };
}
