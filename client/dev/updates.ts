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

hot.on("rsc:update", renderAgain);
// An error boundary keeps its error until it gets new content.
hot.on("vite:afterUpdate", () => hasFailed && renderAgain());
addEventListener("error", ({ error, message }) => showError(error ?? message));
addEventListener("unhandledrejection", ({ reason }) => showError(reason));
