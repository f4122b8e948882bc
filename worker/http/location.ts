import { basePath } from "virtual:selvage/settings";
import { addBasePath } from "../../protocol/path.ts";

/** The `Location` for a URL that the app gave to `redirect()`. A header can hold only printable ASCII. */
export function locationOf(url: string): string {
  return addBasePath(url, basePath)
    .toWellFormed()
    .replace(/[^!-~]+/g, encodeURIComponent);
}
