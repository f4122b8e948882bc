import UAParser from "ua-parser-js";

export interface UserAgent {
  isBot: boolean;
  ua: string;
  browser: { name?: string; version?: string; major?: string };
  device: { model?: string; type?: string; vendor?: string };
  engine: { name?: string; version?: string };
  os: { name?: string; version?: string };
  cpu: { architecture?: string };
}

const BOT =
  /(?<!cu)bot\b|crawler|spider|slurp|preview|google(?:other|weblight|-)|-google|facebook(?:externalhit|catalog)|whatsapp|yandex|ia_archiver|vkshare|tumblr/i;

export function userAgentFromString(input: string | undefined): UserAgent {
  return { ...new UAParser(input).getResult(), isBot: BOT.test(input ?? "") };
}

export function userAgent({ headers }: { headers: Headers }): UserAgent {
  return userAgentFromString(headers.get("user-agent") ?? undefined);
}
