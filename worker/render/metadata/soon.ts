/** Most metadata is at hand. A promise of it would make both of React's renderers suspend, which they do by throwing. */
export type Soon<Value> = Value | Promise<Value>;

export function andThen<Value, Result>(value: Soon<Value>, next: (value: Value) => Soon<Result>): Soon<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}
