// What React's Node builds get in place of Node's modules. Loading the real ones is a large part of a cold start.

const onFirstUse = (name: string): object =>
  new Proxy({}, { get: (_, key) => Reflect.get(process.getBuiltinModule(name)!, key) });

/** Up to this length, a loop is quicker than a call into workerd. React encodes each tag and attribute by itself. */
const SHORT = 96;

class ShortTextEncoder {
  readonly #native = new TextEncoder();

  encode(text: string): Uint8Array {
    return this.#native.encode(text);
  }

  encodeInto(text: string, target: Uint8Array): { read: number; written: number } {
    const { length } = text;
    if (length > SHORT || length > target.length) return this.#native.encodeInto(text, target);
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code > 127) return this.#native.encodeInto(text, target);
      target[index] = code;
    }
    return { read: length, written: length };
  }
}

export const util = { TextEncoder: ShortTextEncoder, TextDecoder };
export const crypto = onFirstUse("node:crypto");
export const stream = onFirstUse("node:stream");

export function errorWithoutStack(message: string): Error {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  const error = new Error(message);
  Error.stackTraceLimit = stackTraceLimit;
  return error;
}
