/** Makes the `Cookie` header of a request what the browser will send once it has seen these `Set-Cookie` lines. */
export function applySetCookies(request: Headers, lines: string[]): void {
  if (lines.length === 0) return;
  const nameOf = (pair: string) => pair.split("=", 1)[0]?.trim();
  let pairs = (request.get("cookie") ?? "").split(/; */).filter(Boolean);
  for (const line of lines) {
    const [pair = ""] = line.split(";", 1);
    pairs = pairs.filter((other) => nameOf(other) !== nameOf(pair));
    if (!isExpired(line)) pairs.push(pair);
  }
  request.set("cookie", pairs.join("; "));
}

function isExpired(line: string): boolean {
  const maxAge = /; *max-age=(-?\d+)/i.exec(line)?.[1];
  if (maxAge !== undefined) return Number(maxAge) <= 0;
  return Date.parse(/; *expires=([^;]+)/i.exec(line)?.[1] ?? "") <= Date.now();
}
