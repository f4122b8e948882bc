/** What the build records about a function under "use cache". */
export interface CachedFunction {
  /** From the project's root. */
  file: string;
  /** Unique in its file. */
  name: string;
  kind: "shared" | "private";
  /** How many arguments it can see, captured values first. Absent if all. */
  arity?: number;
  /** It takes its props apart, and `params` is not among them. */
  ignoresParams?: true;
}
