import "@vitejs/plugin-react/preamble";
import "@vitejs/plugin-rsc/browser";
import { isControlFlow } from "../../protocol/signals.ts";
import type { Verdict } from "../../protocol/dev/messages.ts";
import { router } from "../router/router.ts";
import { visible } from "../router/state.ts";
import { inDevelopment } from "../tree/contexts.ts";
import { showVerdict } from "./indicator.ts";

const hot = import.meta.hot!;
let hasFailed = false;

/** Asks the development server to show an error with the app's own file and line. */
export function showError(error: unknown): void {
  if (isControlFlow(error)) return;
  hasFailed = true;
  const { message = String(error), stack = "" } = Object(error) as Partial<Error>;
  hot.send("selvage:error", { message, stack });
}

/** Asks what a build would make of the page on screen, once all of it has been rendered. */
export async function judgePage(): Promise<void> {
  const { view } = visible;
  await view.metadata?.isWhole;
  if (document.readyState === "loading") await new Promise((loaded) => addEventListener("DOMContentLoaded", loaded));
  if (view === visible.view && !hasFailed)
    hot.send("selvage:judge", { path: view.page.path, readsQuery: inDevelopment.readsQuery });
}

function renderAgain(): void {
  hasFailed = false;
  for (const overlay of document.querySelectorAll("vite-error-overlay")) overlay.remove();
  router.refresh();
}

// The app's own error UI must stay usable, so the overlay covers only a corner.
const sheet = new CSSStyleSheet();
sheet.replaceSync(`vite-error-overlay { inset: auto; width: 0; height: 0 }
vite-error-overlay::part(backdrop) { inset: auto 1em 0 auto; width: min(50em, 95vw); height: auto; max-height: 45vh; background: none }
vite-error-overlay::part(window) { margin: 0 0 1em; max-width: none }`);
document.adoptedStyleSheets.push(sheet);

// React only logs attributes that differ between the server and the browser, with a diff.
const log = console.error;
console.error = (...values: unknown[]) => {
  const [first, ...rest] = values;
  if (typeof first === "string" && first.startsWith("A tree hydrated but"))
    showError({ message: first.replace(/%s/g, () => String(rest.shift())) });
  log(...values);
};

hot.on("selvage:verdict", ({ path, verdict, isShown }: { path: string; verdict?: Verdict; isShown: boolean }) => {
  if (path !== visible.view.page.path) return;
  showVerdict(isShown ? verdict : undefined);
  if (verdict?.problem) showError({ message: verdict.problem.split("\n")[0], stack: verdict.problem });
});
hot.on("rsc:update", renderAgain);
// An error boundary keeps its error until it gets new content.
hot.on("vite:afterUpdate", () => hasFailed && renderAgain());
addEventListener("error", ({ error, message }) => showError(error ?? message));
addEventListener("unhandledrejection", ({ reason }) => showError(reason));
