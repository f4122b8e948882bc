/** Set in a Wrangler preview's `vars`, and in the shell of a build for one. Wrangler tells a build nothing itself. */
export const PREVIEW_VARIABLE = "SELVAGE_PREVIEW";
