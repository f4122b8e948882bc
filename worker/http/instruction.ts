// `NextResponse.next()` and `.rewrite()` say what they want in headers, spelled as in Next.js, because libraries read
// those headers and copy responses. A seal that never leaves the isolate tells them from headers that an upstream sent.
const PREFIX = "x-middleware-";
const NEXT = `${PREFIX}next`;
const REWRITE = `${PREFIX}rewrite`;
const OVERRIDDEN = `${PREFIX}override-headers`;
const REQUEST = `${PREFIX}request-`;
const SEAL = `${PREFIX}seal`;

let seal: string | undefined;

/** What a proxy asks of the pipeline when it does not reply itself. */
export interface Instruction {
  rewrite?: string;
  /** Replaces all headers of the request. */
  requestHeaders?: Headers;
}

export const isInstructionHeader = (name: string): boolean => name.startsWith(PREFIX);

export function writeInstruction(headers: Headers, { rewrite, requestHeaders }: Instruction): void {
  headers.set(SEAL, (seal ??= crypto.randomUUID()));
  if (rewrite === undefined) headers.set(NEXT, "1");
  else headers.set(REWRITE, rewrite);
  if (!requestHeaders) return;
  for (const [name, value] of requestHeaders) headers.set(REQUEST + name, value);
  headers.set(OVERRIDDEN, [...requestHeaders.keys()].join(","));
}

export function readInstruction(headers: Headers): Instruction | undefined {
  if (seal === undefined || !headers.get(SEAL)?.includes(seal)) return undefined;
  const rewrite = headers.get(REWRITE) ?? undefined;
  if (rewrite === undefined && !headers.has(NEXT)) return undefined;
  const names = headers.get(OVERRIDDEN)?.split(",");
  const pairs = names?.flatMap((name) => {
    const value = headers.get(REQUEST + name.trim());
    return value === null ? [] : [[name.trim(), value]];
  });
  return { rewrite, requestHeaders: pairs && new Headers(pairs) };
}
