import { chromium } from "@playwright/test";
import { CHROMIUM_FLAGS, findChromium } from "./chromium.js";

export async function launchBrowser() {
  return chromium.launch({ executablePath: await findChromium(), args: CHROMIUM_FLAGS });
}
