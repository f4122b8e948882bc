/** A fault in the user's project or command. Its message names the file, the cause and the fix, and is all they see. */
export class BuildError extends Error {
  override name = "BuildError";
}
