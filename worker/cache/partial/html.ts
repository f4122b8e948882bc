import { loadHtmlRenderer } from "../../render/document.ts";

/** The HTML side of partial prerendering, which runs with the client components. */
export async function loadShells() {
  return (await loadHtmlRenderer()).loadShells!();
}
