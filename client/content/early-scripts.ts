/** The type of a `beforeInteractive` script that waits in the document. The browser neither fetches nor runs it. */
export const WAITING = "text/x-waiting";

/** Runs the waiting scripts in order. Had they run as the parser met them, they would have held up the first paint. */
export async function runEarlyScripts(): Promise<void> {
  for (const waiting of document.querySelectorAll<HTMLScriptElement>(`script[type="${WAITING}"]`)) {
    const script = document.createElement("script");
    for (const { name, value } of waiting.attributes) script.setAttribute(name, value);
    Object.assign(script, { type: "", nonce: waiting.nonce, text: waiting.text });
    const ended = script.src && new Promise((resolve) => (script.onload = script.onerror = resolve));
    waiting.replaceWith(script);
    await ended;
  }
}
