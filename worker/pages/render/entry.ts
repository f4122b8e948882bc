// The entry of `pages/` in the bundle of the HTML renderer.
export { runApi } from "../node/api.ts";
export { describePage } from "./paths.ts";
export { renderPage } from "./page.ts";
