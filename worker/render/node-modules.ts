// What React's Node builds get in place of Node's modules. Loading the real ones is a large part of a cold start.

const onFirstUse = (name: string): object =>
  new Proxy({}, { get: (_, key) => Reflect.get(process.getBuiltinModule(name)!, key) });

export const util = { TextEncoder, TextDecoder };
export const crypto = onFirstUse("node:crypto");
export const stream = onFirstUse("node:stream");
