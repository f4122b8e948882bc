import type { DriverPackage } from "../../../protocol/node.ts";
import type { PackagePatch } from "../../bundling/package-patches.ts";
import { packageFile } from "../../project/package-files.ts";

/** The files whose exports make clients. Every ORM goes through them. */
export const DRIVER_FILES: Record<DriverPackage, RegExp> = {
  pg: /\/node_modules\/pg\/lib\/index\.js$/,
  postgres: /\/node_modules\/postgres\/(c?js\/|cf\/)?src\/index\.js$/,
  "mysql2 pool": /\/node_modules\/mysql2\/lib\/create_pool\.js$/,
  "mysql2 connection": /\/node_modules\/mysql2\/lib\/create_connection\.js$/,
  ioredis: /\/node_modules\/(ioredis|iovalkey)\/built\/index\.js$/,
  redis: /\/node_modules\/@redis\/client\/dist\/index\.js$/,
  mongodb: /\/node_modules\/mongodb\/lib\/index\.js$/,
};

/** The packages that open the sockets of those. */
export const DRIVER_PACKAGES = /^(pg|pg-cloudflare|postgres|mysql2|ioredis|iovalkey|@redis\/client|mongodb|socks)$/;

const STAND_IN = JSON.stringify(packageFile("worker/node/connections/stand-in.ts"));
const DEFAULT_EXPORT = /^export default (\w+)/m;

export const driverPatches: PackagePatch[] = Object.entries(DRIVER_FILES).map(([name, file]) => ({
  file,
  apply: (code) =>
    DEFAULT_EXPORT.test(code)
      ? `${code.replace(DEFAULT_EXPORT, `export default withStandIns($1, "${name}")`)}\nimport { withStandIns } from ${STAND_IN};`
      : `${code}\n;module.exports = require(${STAND_IN}).withStandIns(module.exports, "${name}");`,
}));
