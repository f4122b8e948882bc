import { hashText } from "../../protocol/cache/hash.ts";

// A changed secret or variable makes a new version of the Worker from the same build. So each entry says what the
// variables were that the app had read by then. Modules keep what they read, so that is counted for the whole isolate.

type Env = Record<string, unknown>;

/** Hashes, never values. */
export interface Reading {
  /** Of the names of all variables. The build cannot know those. */
  names?: number;
  /** 0 stands for one that was not set. */
  values: Record<string, number>;
}

const read = new Set<string>();
let isPeeking = false;

const isOurs = (name: string) => name.startsWith("SELVAGE_");

function isVariable(value: unknown): boolean {
  return typeof value !== "object"
    ? typeof value !== "function"
    : !value || Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
}

function note<Value>(name: string | symbol, value: Value): Value {
  if (!isPeeking && typeof name === "string" && !isOurs(name)) read.add(name);
  return value;
}

/** Must run before any module of the app does. `shared` is the `env` of "cloudflare:workers". */
export function watchVariables(shared: Env): void {
  process.env = new Proxy(process.env, { get: (values, name) => note(name, Reflect.get(values, name)) });
  for (let [name, value] of Object.entries(shared)) {
    if (!isVariable(value)) continue;
    const accessors = { get: () => note(name, value), set: (next: unknown) => void (value = next) };
    Reflect.defineProperty(shared, name, { ...accessors, enumerable: true, configurable: true });
  }
}

/** The variables and secrets of one version of the Worker. */
export class Variables {
  readonly all: Reading;
  /** For the build: the variables that it knows it lacks, and deals with otherwise. */
  readonly #lacking: string[] | undefined;

  constructor(env: Env, lacking?: string[]) {
    const hashes = new Map<string, number>();
    isPeeking = true;
    for (const [name, value] of Object.entries(env)) {
      if (isOurs(name) || value === undefined || !isVariable(value)) continue;
      hashes.set(name, hashText(typeof value === "string" ? value : JSON.stringify(value)));
    }
    isPeeking = false;
    this.all = { names: hashText([...hashes.keys()].sort().join()), values: Object.fromEntries(hashes) };
    this.#lacking = lacking;
  }

  /** For an entry that has just been rendered. */
  reading(): Reading {
    const { names, values: own } = this.all;
    const counted = [...read].filter((name) =>
      this.#lacking ? !this.#lacking.includes(name) : Object.hasOwn(own, name),
    );
    const values = Object.fromEntries(counted.map((name) => [name, Object.hasOwn(own, name) ? own[name]! : 0]));
    return this.#lacking ? { values } : { names, values };
  }
}

/** What only the build had, as from its shell, does not count against its entries. */
export function fits(all: Reading, { names = all.names, values }: Reading): boolean {
  return (
    names === all.names &&
    Object.entries(values).every(([name, hash]) => !Object.hasOwn(all.values, name) || all.values[name] === hash)
  );
}
