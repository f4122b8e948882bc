/**
 * Cuts stylesheets into as few files as keep every list's order. Two share a file if the second follows the first in
 * each list that has either.
 */
export function groupSheets(lists: string[][]): string[][] {
  const [after, before] = [new Map<string, Set<string | undefined>>(), new Map<string, Set<string | undefined>>()];
  for (const list of lists) {
    list.forEach((sheet, index) => {
      after.set(sheet, (after.get(sheet) ?? new Set()).add(list[index + 1]));
      before.set(sheet, (before.get(sheet) ?? new Set()).add(list[index - 1]));
    });
  }
  const only = (neighbours: Set<string | undefined> | undefined) =>
    neighbours?.size === 1 ? [...neighbours][0] : undefined;
  const successorOf = (sheet: string) => {
    const next = only(after.get(sheet));
    return next !== undefined && only(before.get(next)) === sheet ? next : undefined;
  };
  const successors = new Set([...after.keys()].map(successorOf));
  return [...after.keys()]
    .filter((sheet) => !successors.has(sheet))
    .map((first) => {
      const group = [first];
      for (let next = successorOf(first); next !== undefined; next = successorOf(next)) group.push(next);
      return group;
    });
}
