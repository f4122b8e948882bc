// workerd evaluates a module outside any request, also when a request imports it. There the clock reads 1970, and
// random values and timers throw. Code that was written for Node uses all three, so requests lend what they can.

const RESERVE_SIZE = 32 * 1024;

const platformNow = Date.now;
const platformRandom = crypto.getRandomValues.bind(crypto);
let requestTime = 0;
/** Random bytes, each of which is handed out once. */
let reserve = new Uint8Array();

/** Call it in each request, before any module of the app may be loaded. */
export function lendToTopLevel(): void {
  requestTime = platformNow();
  if (reserve.length < RESERVE_SIZE) reserve = platformRandom(new Uint8Array(RESERVE_SIZE));
}

/** Wraps a function of the platform. `standIn` answers where it is refused, or gives undefined if it cannot. */
function atTopLevel(owner: object, name: string, standIn: (value: never) => unknown): void {
  const original = Reflect.get(owner, name).bind(owner);
  Reflect.set(owner, name, (...values: [never]) => {
    try {
      return original(...values);
    } catch (error) {
      const answer = /global scope/.test(String(error)) ? standIn(values[0]) : undefined;
      if (answer === undefined) throw error;
      return answer;
    }
  });
}

function fillFromReserve<View extends ArrayBufferView>(view: View): View | undefined {
  if (view.byteLength > reserve.length) return undefined;
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength).set(reserve.subarray(0, view.byteLength));
  reserve = reserve.subarray(view.byteLength);
  return view;
}

function uuidFromReserve(): string | undefined {
  const bytes = fillFromReserve(new Uint8Array(18));
  if (!bytes) return undefined;
  return "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx".replace(/[xy]/g, (digit, at) => {
    const nibble = bytes[at >> 1]! >> (at % 2 === 0 ? 4 : 0);
    return (digit === "x" ? nibble & 15 : (nibble & 3) | 8).toString(16);
  });
}

export function idleTimer(): object {
  console.warn(
    "setInterval() at the top level of a module never fires, because a Worker runs only during a request. Use a cron trigger, or do the work in a request.",
  );
  const timer = { ref: () => timer, unref: () => timer, hasRef: () => false, [Symbol.toPrimitive]: () => 0 };
  return timer;
}

/** `onClockRead` hears of each reading of the clock, with the API that made it. */
export function installTopLevel(onClockRead?: (api: string) => void): void {
  atTopLevel(crypto, "getRandomValues", fillFromReserve);
  atTopLevel(crypto, "randomUUID", uuidFromReserve);
  atTopLevel(globalThis, "setInterval", idleTimer);
  const now = (api: string) => (onClockRead?.(api), platformNow() || requestTime);
  Date.now = () => now("Date.now()");
  const lent: DateConstructor = new Proxy(Date, {
    construct: (base, values, subclass) =>
      Reflect.construct(base, values.length > 0 ? values : [now("new Date()")], subclass === lent ? base : subclass),
  });
  globalThis.Date = Date.prototype.constructor = lent;
}
