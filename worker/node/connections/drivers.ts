import type { DriverPackage } from "../../../protocol/node.ts";

/** What a member of a client means to its stand-in. Any other is passed to this request's client. */
export type Role =
  /** Connects. Each later request's client does so on first use. */
  | "open"
  | "close"
  /** Changes the client for good. */
  | "setting"
  /** Gives, or is, an object that apps keep, and that depends on the client. */
  | "part"
  /** Gives another client. */
  | "copy";

export interface Driver {
  /** The first "open" and "close" are those that we call. A dot leads into a part. */
  members: Record<string, Role>;
  /** The arguments with which a client is made. */
  adapt?(values: unknown[]): unknown[];
  /** Whether, with the app's own arguments, the client would have connected unasked. */
  opensItself?(values: unknown[]): boolean;
  /** Making a client connects it. */
  isEager?: boolean;
  /** What a client says of itself once it is open, which must not depend on whether this request has used it yet. */
  whenOpen?: Record<string, unknown>;
}

const isOptions = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function withOptions(values: unknown[], options: object): unknown[] {
  const given = values.filter((value) => value !== undefined);
  const last = given.at(-1);
  return isOptions(last) ? given.with(-1, { ...last, ...options }) : [...given, options];
}

const ioredis: Driver = {
  members: { connect: "open", quit: "close", disconnect: "close", defineCommand: "setting", duplicate: "copy" },
  // The first command of a request always comes before its connection.
  adapt: (values) => withOptions(values, { lazyConnect: true, enableOfflineQueue: true }),
  opensItself: (values) => !values.some((value) => isOptions(value) && value.lazyConnect),
  whenOpen: { status: "ready" },
};

const redis: Driver = {
  members: {
    connect: "open",
    close: "close",
    quit: "close",
    destroy: "close",
    disconnect: "close",
    duplicate: "copy",
    withTypeMapping: "part",
    withCommandOptions: "part",
  },
  adapt: ([options, ...rest]) => [{ ...Object(options), disableOfflineQueue: false }, ...rest],
  whenOpen: { isOpen: true, isReady: true },
};

const mysql: Driver = {
  members: { end: "close", destroy: "close", promise: "part", config: "part" },
  // Its generated row parsers would have to be interpreted, which is slower than its plain ones.
  adapt: ([options]) => [{ ...(typeof options === "string" ? { uri: options } : Object(options)), disableEval: true }],
};

/** By the export that makes a client. "default" also means the module itself. */
export const DRIVERS: Record<DriverPackage, Record<string, Driver>> = {
  pg: {
    Pool: { members: { end: "close" } },
    Client: { members: { connect: "open", end: "close", setTypeParser: "setting" } },
  },
  postgres: {
    // Drizzle puts its own parsers there.
    default: { members: { end: "close", options: "part", "options.parsers": "part", "options.serializers": "part" } },
  },
  "mysql2 pool": { default: mysql },
  "mysql2 connection": { default: { ...mysql, isEager: true } },
  ioredis: { default: ioredis, Redis: ioredis, Cluster: ioredis },
  redis: { createClient: redis, createClientPool: redis, createCluster: redis, createSentinel: redis },
  mongodb: {
    MongoClient: {
      members: { connect: "open", close: "close", db: "part", "db.collection": "part", "db.admin": "part" },
      // Mongoose would take the state of one request's servers for that of all.
      whenOpen: { topology: { isConnected: () => true } },
    },
  },
};
