import { concatBytes, type DocumentHead, INLINE_PAYLOAD } from "../../../protocol/payload.ts";
import { escapeAttribute, scriptJson } from "../../http/escape.ts";
import { Recording } from "../recording.ts";

const encoder = new TextEncoder();
const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const HEAD_END = encoder.encode("</head>");
const DOCUMENT_END = encoder.encode("</body></html>");

export interface DocumentParts {
  head: DocumentHead;
  markup: Recording;
  flight: Recording;
  nonce?: string;
  /** The HTML that must precede the markup that React has just written. */
  takeInserted(): string | Promise<string>;
}

const matchesAt = (bytes: Uint8Array, part: Uint8Array, offset: number): boolean =>
  part.every((byte, index) => bytes[offset + index] === byte);

function inlineFlight(bytes: Uint8Array): string | [string] {
  try {
    return strictDecoder.decode(bytes);
  } catch {
    // Typed arrays in props are raw bytes.
    return [btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""))];
  }
}

/** Writes the markup, with the inserted HTML before each flush of it, and the Flight stream after. */
export function assembleDocument({ head, markup, flight, nonce, takeInserted }: DocumentParts): Recording {
  const output = new Recording();
  const openScript = nonce ? `<script nonce="${escapeAttribute(nonce)}">` : "<script>";
  let unsent: Uint8Array[] = [];
  let hasShell = false;
  let hasHead = false;
  let openSources = 2;
  let waiting: Promise<void> | undefined;

  /** Steps run at once, unless an earlier one still waits for its inserted HTML. */
  function inOrder(step: () => void | Promise<void>): void {
    waiting = waiting ? waiting.then(step) : (step() ?? undefined);
  }

  function writeFlight(): void {
    if (!hasShell || (hasHead && unsent.length === 0)) return;
    const values = [...(hasHead ? [] : [head]), ...(unsent.length > 0 ? [inlineFlight(concatBytes(unsent))] : [])];
    output.write(`${openScript}(self.${INLINE_PAYLOAD}??=[]).push(${values.map(scriptJson).join()})</script>`);
    [unsent, hasHead] = [[], true];
  }

  function writeMarkup(bytes: Uint8Array, inserted: string): void {
    const end = matchesAt(bytes, DOCUMENT_END, bytes.length - DOCUMENT_END.length) ? -DOCUMENT_END.length : undefined;
    const split =
      inserted && !hasShell
        ? Math.max(
            0,
            bytes.findIndex((_, index) => matchesAt(bytes, HEAD_END, index)),
          )
        : 0;
    if (inserted) [bytes.subarray(0, split), inserted].forEach((part) => output.write(part));
    output.write(bytes.subarray(split, end));
    hasShell = true;
    writeFlight();
    flushUnlessEnding();
  }

  function flushUnlessEnding(): void {
    if (!markup.isDone || !flight.isDone) output.flush();
  }

  function endSource(): void {
    if (--openSources > 0) return;
    output.write(DOCUMENT_END);
    output.end();
  }

  flight.listen({
    data: (bytes) =>
      inOrder(() => {
        unsent.push(bytes);
        writeFlight();
        flushUnlessEnding();
      }),
    end: () => inOrder(endSource),
  });
  markup.listen({
    data(bytes) {
      const inserted = takeInserted();
      inOrder(() =>
        typeof inserted === "string" ? writeMarkup(bytes, inserted) : inserted.then((html) => writeMarkup(bytes, html)),
      );
    },
    end: () => inOrder(endSource),
  });
  return output;
}
