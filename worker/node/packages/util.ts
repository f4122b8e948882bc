// What code that names `debuglog` gets as `node:util`. workerd's own prints whatever NODE_DEBUG says.
import util from "node:util";

export * from "node:util";

type Log = ((...values: unknown[]) => void) & { enabled: boolean };

export function debuglog(section: string, optimize?: (log: Log) => void): Log {
  const patterns = (process.env.NODE_DEBUG ?? "").split(",").map((name) => name.replace(/[^\w*]/g, "\\$&"));
  const enabled = new RegExp(`^(${patterns.join("|").replaceAll("*", ".*")})$`, "i").test(section);
  const log: Log = Object.assign(
    (...values: unknown[]) => {
      optimize?.(log);
      optimize = undefined;
      if (enabled) console.error(`${section.toUpperCase()}: ${util.format(...values)}`);
    },
    { enabled },
  );
  return log;
}

export default { ...util, debuglog, debug: debuglog } as object;
