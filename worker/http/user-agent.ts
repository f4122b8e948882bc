import UAParser from "ua-parser-js";
import type { UserAgent } from "../../types/server.d.ts";

const BOT =
  /(?<!cu)bot\b|crawler|spider|slurp|preview|google(?:other|weblight|-)|-google|facebook(?:externalhit|catalog)|whatsapp|yandex|ia_archiver|vkshare|tumblr/i;

export function userAgentFromString(input: string | undefined): UserAgent {
  return { ...new UAParser(input).getResult(), isBot: BOT.test(input ?? "") };
}

export function userAgent({ headers }: { headers: Headers }): UserAgent {
  return userAgentFromString(headers.get("user-agent") ?? undefined);
}
