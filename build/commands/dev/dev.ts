import { addressOf } from "../address.ts";
import { allowHashInFolders } from "./hash-in-paths.ts";
import { startRuntime } from "./workerd/runtime.ts";

export async function dev(root: string, flags: { port?: string; hostname?: string }): Promise<void> {
  const address = addressOf(flags);
  // Vite's plugins look for packages and config files from here.
  process.chdir(root);
  const runtime = startRuntime(root);
  allowHashInFolders();
  const { serve } = await import("./server.ts");
  await serve(root, address, runtime);
}
