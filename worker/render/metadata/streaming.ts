import { htmlLimitedBots } from "virtual:selvage/settings";
import type { AppFile } from "../../routes/app-modules.ts";
import type { RouteLayout } from "../layout.ts";

/** Crawlers and link previews that read `<head>` without running scripts. Googlebot itself runs them. */
const SCRIPTLESS_AGENTS = [
  "[\\w-]-google|google-[\\w-]|googleweblight|chrome-lighthouse",
  "bingbot|bingpreview|slurp|duckduckbot|applebot|yandex|baiduspider|sogou|yeti|ia_archiver",
  "facebookexternalhit|facebookcatalog|twitterbot|linkedinbot|redditbot|pinterest|tumblr|vkshare|quora link preview",
  "slackbot|discordbot|whatsapp|telegrambot|skypeuripreview|bitlybot",
];
const scriptless = new RegExp(htmlLimitedBots ?? SCRIPTLESS_AGENTS.join("|"), "i");

export const isScriptless = (headers: Headers): boolean => scriptless.test(headers.get("user-agent") ?? "");

export const generatesMetadata = (file: AppFile | undefined): boolean =>
  file?.exports.generateMetadata !== undefined || file?.exports.generateViewport !== undefined;

/** Whether the shell may leave before the metadata is known. A viewport is needed for the first paint. */
export function streamsMetadata({ segments }: RouteLayout, headers: Headers): boolean {
  const files = [...segments.values()].map(({ module: { files } }) => files.layout ?? files.page);
  if (!files.some(generatesMetadata) || files.some((file) => file?.exports.generateViewport)) return false;
  return !isScriptless(headers);
}
