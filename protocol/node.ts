// What the build and the Worker agree on about code that was written for Node.

export type DriverPackage = "pg" | "postgres" | "mysql2 pool" | "mysql2 connection" | "ioredis" | "redis" | "mongodb";

/** The global through which chunks of the Worker import those that hold the app's code. */
export const START_UP_LOADER = "__selvageLoad";

/** The ways in which code reaches the constructor of async functions, which has no name. */
export const ASYNC_CONSTRUCTOR =
  /(?:Object\.getPrototypeOf\(|\()?\s*async\s*(?:function\s*\w*\s*\(\s*\)|\(\s*\)\s*=>)\s*\{\s*\}\s*\)?\.constructor/;
