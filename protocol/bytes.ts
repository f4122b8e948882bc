const UNITS = ["b", "kb", "mb", "gb"];

/** The bytes in a size such as 500 or "2mb". NaN if it is no size. */
export function parseBytes(size: unknown): number {
  const [, amount, unit = "b"] = /^\s*([\d.]+)\s*([kmg]?b)?\s*$/.exec(String(size).toLowerCase()) ?? [];
  return Math.floor(Number(amount) * 1024 ** UNITS.indexOf(unit));
}
