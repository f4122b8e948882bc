// Compares lists of lines, given two loads of the reference that show what varies by itself.
import { escapeRegExp } from "../../project/dependencies/packages.ts";
import type { Difference } from "./observation.ts";

function without(lines: string[], others: string[]): string[] {
  const counts = new Map<string, number>();
  for (const line of others) counts.set(line, (counts.get(line) ?? 0) + 1);
  return lines.filter((line) => counts.set(line, (counts.get(line) ?? 0) - 1).get(line)! < 0);
}

/** Matches the lines that differ from these two only in the words in which they differ from each other. */
function patternOf(first: string, second: string): RegExp {
  const [a, b] = [first.split(" "), second.split(" ")];
  const spell = (words: string[]) => escapeRegExp(words.join(" "));
  if (a.length === b.length)
    return new RegExp(
      `^${a.map((word, at) => (word === b[at] ? escapeRegExp(word) : ".*")).join(" ")}$`.replace(/(\.\* )+\.\*/g, ".*"),
      "s",
    );
  const sharedBy = (x: string[], y: string[]) =>
    x.slice(
      0,
      Math.max(
        0,
        x.findIndex((word, at) => word !== y[at]),
      ),
    );
  return new RegExp(`^${spell(sharedBy(a, b))}.*${spell(sharedBy(a.toReversed(), b.toReversed()).reverse())}$`, "s");
}

/** One pattern for each line that changed between the loads. */
export function volatilePatterns(first: string[], second: string[]): RegExp[] {
  const [gone, come] = [without(first, second), without(second, first)];
  return Array.from({ length: Math.max(gone.length, come.length) }, (_, at) =>
    patternOf(gone[at] ?? come[at]!, come[at] ?? gone[at]!),
  );
}

/** Undefined if the candidate has what both loads have, and nothing more than they explain. */
export function compareLines(
  first: string[],
  second: string[],
  candidate: string[],
  isOrdered: boolean,
): Omit<Difference, "kind"> | undefined {
  const stable = without(first, without(first, second));
  const patterns = volatilePatterns(first, second);
  const extra = without(without(candidate, stable), [...without(first, stable), ...without(second, stable)]).filter(
    (line) => {
      const at = patterns.findIndex((pattern) => pattern.test(line));
      return at < 0 || !patterns.splice(at, 1);
    },
  );
  // A line that varies must still be there.
  const shortfall = Math.min(first.length, second.length) - (candidate.length - extra.length);
  const lacking = without(stable, candidate);
  const missing = [
    ...lacking,
    ...without(without(first, stable), candidate).slice(0, Math.max(0, shortfall - lacking.length)),
  ];
  if (missing.length + extra.length > 0) return { reference: missing, candidate: extra };

  const isSame = (lines: string[], others: string[]) => lines.every((line, at) => line === others[at]);
  if (!isOrdered || first.length !== second.length || !isSame(first, second) || isSame(first, candidate))
    return undefined;
  const at = first.findIndex((line, index) => line !== candidate[index]);
  return { reference: first.slice(at, at + 2), candidate: candidate.slice(at, at + 2) };
}
