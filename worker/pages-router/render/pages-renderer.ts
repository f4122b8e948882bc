// The entry of `pages/` in the bundle of the HTML renderer.
export { runApi } from "../node/run-api.ts";
export { describePage } from "./paths.ts";
export { renderPage } from "./render-page.ts";
