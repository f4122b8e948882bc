import { loadHtmlRenderer } from "../../render/document.ts";
import { noteUncached, postpone } from "../../request/fill.ts";
import { currentScope } from "../../request/scope.ts";

/** In a page that seemed to have no holes, `io()` ends that attempt, and a shell is made instead. */
const holeForIo = () => postpone("io()") ?? void noteUncached(currentScope(), "io()");

/** The HTML side of partial prerendering, which runs with the client components. */
export async function loadShells() {
  const renderer = await (await loadHtmlRenderer()).loadShells!();
  renderer.shells.holeForIo = holeForIo;
  return renderer;
}
