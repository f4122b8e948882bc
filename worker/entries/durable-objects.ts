import { deploymentVersion, loadInstrumentation, notFoundRoute, routes } from "virtual:selvage/app";
import { node } from "virtual:selvage/node";
import type { SlowJob } from "../ledger/messages.ts";
import { LeaseObject } from "../ledger/objects.ts";
import { lendToTopLevel } from "../node/top-level.ts";
import { rendererFor } from "../pipeline/serve-route.ts";
import { register } from "../request/instrumentation.ts";
import { type Invocation, runInScope } from "../request/scope.ts";
import { readRoute } from "../route-cache/route-entry.ts";

export { SelvageLedger, SelvageRelay } from "../ledger/objects.ts";

/** Also renders the pages that take too long for a request's background work. An alarm has fifteen minutes. */
export class SelvageLeases extends LeaseObject {
  #isRendering = false;

  async regenerate(job: SlowJob): Promise<boolean> {
    if (job.version !== deploymentVersion) return false;
    if (this.#isRendering) return true;
    this.ctx.storage.kv.put("job", job);
    await this.ctx.storage.setAlarm(Date.now());
    return true;
  }

  override async alarm(): Promise<void> {
    const job = this.ctx.storage.kv.get<SlowJob>("job");
    this.ctx.storage.kv.delete("job");
    const route = [...routes, notFoundRoute].find(({ id }) => id === job?.routeId);
    if (!route || job?.version !== deploymentVersion) return;

    lendToTopLevel();
    const pending: Promise<unknown>[] = [];
    const invocation: Invocation = { env: this.env, waitUntil: (work) => void pending.push(work), hasResponded: true };
    if (node) node.admit(invocation);
    const target = { route, segments: job.segments, isFallback: job.isFallback };
    this.#isRendering = true;
    try {
      await runInScope({ invocation }, async () => {
        if (loadInstrumentation) await register(loadInstrumentation, invocation);
        await readRoute({ invocation }, target, rendererFor(route), { acceptsStale: false });
      });
      while (pending.length > 0) await Promise.allSettled(pending.splice(0));
    } finally {
      this.#isRendering = false;
      // An object outlives its alarm, so the platform would leave its connections open.
      if (node) await node.endLifetime(invocation);
    }
  }
}
