import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";

function treeRssMb(pid) {
  try {
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean);
    const own = Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0) / 1024;
    return children.reduce((sum, child) => sum + treeRssMb(child), own);
  } catch {
    // The process has just ended.
    return 0;
  }
}

/** Runs a command, and samples the memory of it and its children. */
export async function peakMemoryMb(command, args, cwd) {
  const child = spawn(command, args, { cwd, stdio: "ignore" });
  let peak = 0;
  const timer = setInterval(() => (peak = Math.max(peak, treeRssMb(child.pid))), 100);
  const [code] = await once(child, "exit");
  clearInterval(timer);
  if (code !== 0) throw new Error(`${command} failed in ${cwd}`);
  return peak;
}

/** What the isolate holds after a garbage collection: its heap and its array buffers. */
export async function isolateMb(inspectorUrl) {
  const socket = new WebSocket(inspectorUrl);
  await once(socket, "open");
  const call = (id, method) =>
    new Promise((resolve) => {
      socket.addEventListener("message", ({ data }) => JSON.parse(data).id === id && resolve(JSON.parse(data).result));
      socket.send(JSON.stringify({ id, method }));
    });
  // workerd has no command that only collects, and a snapshot starts with a collection.
  await call(1, "HeapProfiler.takeHeapSnapshot");
  const { usedSize, backingStorageSize = 0 } = await call(2, "Runtime.getHeapUsage");
  socket.close();
  return (usedSize + backingStorageSize) / 2 ** 20;
}
