/** In a pattern, `*` stands for one label of a host name and a leading `**` for one or more. */
function matchesHost(pattern: string, host: string): boolean {
  const [wanted, labels] = [pattern.toLowerCase().split(".").reverse(), host.split(".").reverse()];
  if (wanted[0]!.startsWith("*")) return false;
  const isOpen = wanted.at(-1) === "**";
  if (isOpen ? labels.length < wanted.length : labels.length !== wanted.length) return false;
  return wanted.every(
    (label, index) => label === labels[index] || label === "*" || (isOpen && index === wanted.length - 1),
  );
}

/** Browsers name the origin of every cross-site post, so a request without one is no forgery. `null` is foreign. */
export function isAllowedOrigin(origin: string | null, ownOrigin: string, allowed: string[]): boolean {
  if (origin === null || origin === ownOrigin) return true;
  if (origin === "null") return allowed.includes("null");
  const host = URL.parse(origin)?.host;
  if (!host) return false;
  // Behind a proxy that ends TLS, the Worker can see another scheme than the browser does.
  return host === new URL(ownOrigin).host || allowed.some((pattern) => matchesHost(pattern, host));
}
