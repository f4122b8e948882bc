import { useInsertionEffect, useRef } from "react";

/** For React before 19.2. */
export function useEffectEvent<Args extends unknown[], Result>(callback: (...args: Args) => Result) {
  const latest = useRef(callback);
  useInsertionEffect(() => void (latest.current = callback));
  return (...args: Args): Result => latest.current(...args);
}
