/** The `Cookie` header that the browser will send once it has seen these `Set-Cookie` lines. */
export function withSetCookies(header: string | null, lines: string[]): string {
  if (lines.length === 0) return header ?? "";
  const nameOf = (pair: string) => pair.split("=", 1)[0]?.trim();
  let pairs = (header ?? "").split(/; */).filter(Boolean);
  for (const line of lines) {
    const [pair = ""] = line.split(";", 1);
    pairs = pairs.filter((other) => nameOf(other) !== nameOf(pair));
    if (!isExpired(line)) pairs.push(pair);
  }
  return pairs.join("; ");
}

export function applySetCookies(request: Headers, lines: string[]): void {
  if (lines.length > 0) request.set("cookie", withSetCookies(request.get("cookie"), lines));
}

function isExpired(line: string): boolean {
  const maxAge = /; *max-age=(-?\d+)/i.exec(line)?.[1];
  if (maxAge !== undefined) return Number(maxAge) <= 0;
  return Date.parse(/; *expires=([^;]+)/i.exec(line)?.[1] ?? "") <= Date.now();
}
