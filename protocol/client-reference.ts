/**
 * In a build, a client component's id is followed by the URLs of its files, so that the browser needs no table that
 * grows with the app. The server's module loaders ignore whatever follows this mark.
 */
export const FILES_MARK = "$$cache=";
