/** Adds the headers that the server of Next.js gives every request. Apps and sign-in libraries build URLs from them. */
export function addForwarded(headers: Headers, url: string): Headers {
  // The request of a static render has no host, and says nothing about one.
  if (!headers.has("host")) return headers;
  const { host, port, protocol } = new URL(url);
  const values = {
    "x-forwarded-host": host,
    "x-forwarded-port": port || (protocol === "https:" ? "443" : "80"),
    "x-forwarded-proto": protocol.slice(0, -1),
    "x-forwarded-for": headers.get("cf-connecting-ip"),
  };
  for (const [name, value] of Object.entries(values)) if (value && !headers.has(name)) headers.set(name, value);
  return headers;
}
