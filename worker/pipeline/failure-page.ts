import { DOCUMENT_TYPE, NEVER_STORE } from "../../protocol/http.ts";
import { escapeAttribute, scriptJson } from "../http/escape.ts";

/** In development, a request that fails before it can render shows its error, and loads again after the next edit. */
export function devFailurePage(error: unknown): Response {
  const { message = String(error), stack = "" } = Object(error) as Partial<Error>;
  const html = `<!DOCTYPE html><title>Error</title><pre>${escapeAttribute(message)}</pre><script type="module">
import { createHotContext } from "/@vite/client";
const hot = createHotContext("/selvage-failure");
for (const event of ["rsc:update", "vite:beforeUpdate"]) hot.on(event, () => location.reload());
hot.send("selvage:error", ${scriptJson({ message, stack })});
</script>`;
  return new Response(html, { status: 500, headers: { "content-type": DOCUMENT_TYPE, "cache-control": NEVER_STORE } });
}
