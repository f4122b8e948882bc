import { EventEmitter } from "node:events";

interface Options {
  target?: string;
  targets?: Options[];
  pipeline?: Options[];
}

/** A transport of pino runs in a thread, which a Worker does not have. Its lines go to the console. */
export function transport({ target, targets = [], pipeline = [] }: Options): object {
  const names = [target, ...[...targets, ...pipeline].map((it) => it.target)];
  const lost = names.filter((name) => name && name !== "pino-pretty");
  if (lost.length > 0) console.warn(`pino: ${lost.join(", ")} cannot run in a Worker, so the lines go to the console.`);
  const stream = Object.assign(new EventEmitter(), {
    write: (line: string) => (console.log(line.trimEnd()), true),
    flush: (done?: () => void) => done?.(),
    flushSync() {},
    end: () => void stream.emit("close"),
    ref() {},
    unref() {},
  });
  queueMicrotask(() => stream.emit("ready"));
  return stream;
}
