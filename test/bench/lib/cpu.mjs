// CPU time from /proc, which unlike wall time barely moves when the machine is busy.
import * as fs from "node:fs";

/** Every thread of a running process, so garbage collection and compilation count. */
export function processCpuMs(pid) {
  const nanoseconds = (thread) =>
    Number(fs.readFileSync(`/proc/${pid}/task/${thread}/schedstat`, "utf8").split(" ")[0]);
  return fs.readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + nanoseconds(thread), 0) / 1e6;
}

/** The `cutime` and `cstime` fields of proc(5), in ticks of 10 ms. */
export function finishedChildrenCpuMs() {
  const fields = fs.readFileSync("/proc/self/stat", "utf8").split(") ").at(-1).split(" ");
  return (Number(fields[13]) + Number(fields[14])) * 10;
}
