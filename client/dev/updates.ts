import "@vitejs/plugin-react/preamble";
import "@vitejs/plugin-rsc/browser";
import { isControlFlow } from "../../protocol/signals.ts";
import { router } from "../router/router.ts";

const hot = import.meta.hot!;
let hasFailed = false;

/** Asks the development server to show an error with the app's own file and line. */
export function showError(error: unknown): void {
  if (isControlFlow(error)) return;
  hasFailed = true;
  const { message = String(error), stack = "" } = Object(error) as Partial<Error>;
  hot.send("selvage:error", { message, stack });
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

hot.on("rsc:update", renderAgain);
// An error boundary keeps its error until it gets new content.
hot.on("vite:afterUpdate", () => hasFailed && renderAgain());
addEventListener("error", ({ error, message }) => showError(error ?? message));
addEventListener("unhandledrejection", ({ reason }) => showError(reason));
