import { describe, expect, test } from "vitest";
import { plan } from "../../../client/planner/plan.ts";
import { listNodes } from "../../../protocol/segments.ts";
import { askFor, ENVELOPE, headFor, visibleAt } from "../../support/model-site.ts";

function answer(visible, href, head, more) {
  const reply = { head, content: "reply", generation: visible.generation };
  return plan(visible, { kind: "reply", ask: askFor(visible, href, more), reply });
}

const field = (view, name) => Object.fromEntries([...listNodes(view.tree)].map(([id, node]) => [id, node[name]]));

describe("the start of a navigation", () => {
  test.each([
    ["/feed/saved", "fetch", "new-url"],
    ["/feed", "fetch", "new-url"],
    ["#part", "commit", "hash-only"],
    ["https://other.test/feed", "load", "outside-app"],
    ["https://site.test//other.test", "load", "outside-app"],
    ["javascript:alert(1)", "ignore", "unsafe-url"],
    [" \tJava\nScript:alert(1)", "ignore", "unsafe-url"],
    ["http://", "ignore", "unsafe-url"],
  ])("%j: %s (%s)", (href, kind, reason) => {
    const visible = visibleAt("/feed");
    expect(plan(visible, { kind: "start", ask: askFor(visible, href) })).toMatchObject({ kind, reason });
  });
});

describe("a reply", () => {
  const saved = headFor("/feed/saved", { source: "/feed", retain: true });

  test.each([
    ["no-payload", undefined],
    ["head-malformed", "text"],
    ["head-malformed", { ...saved, tree: { name: 1 } }],
    ["head-malformed", { kind: "redirect" }],
    ["not-a-page", { kind: "document" }],
    ["not-a-page", { ...saved, route: "/_not-found" }],
    ["envelope-missing", { ...saved, envelope: undefined }],
    ["envelope-malformed", { ...saved, envelope: {} }],
    ["envelope-future-schema", { envelope: { schemaVersion: 99 } }],
    ["other-deployment", { ...saved, envelope: { ...ENVELOPE, deploymentVersion: "next" } }],
    ["other-root", { ...saved, envelope: { ...ENVELOPE, rootBoundaryId: "/(office)" } }],
  ])("is a full load for %s", (reason, head) => {
    expect(answer(visibleAt("/feed"), "/feed/saved#x", head)).toEqual({ kind: "load", reason, href: "/feed/saved#x" });
  });

  test("keeps the layouts that were left out, with their bfcacheIds", () => {
    const { view } = answer(visibleAt("/feed"), "/feed/saved", saved);
    expect(field(view, "content")).toMatchObject({
      "/": "document",
      "/feed": "document",
      "/feed/saved/_page": "reply",
    });
    expect(field(view, "bfcacheId")).toMatchObject({ "/feed": "_b_0_", "/feed/saved/_page": "id1" });
  });

  test("that leaves out a layout which is not held is fetched again without hints, once", () => {
    const again = answer(visibleAt("/closed"), "/feed/saved", saved);
    expect(again).toMatchObject({ kind: "fetch", reason: "layout-not-held", ask: { isHinted: false } });
    expect(answer(visibleAt("/closed"), "/feed/saved", saved, again.ask)).toMatchObject({ reason: "segment-missing" });
  });

  test("never commits for a superseded navigation or a prefetch", () => {
    expect(answer(visibleAt("/feed"), "/feed/saved", saved, { ticket: 0 })).toEqual({
      kind: "ignore",
      reason: "superseded",
    });
    expect(answer(visibleAt("/feed"), "/feed/saved", saved, { ticket: undefined }).reason).toBe("prefetch");
  });

  test("redirects with the hash of the request, a bounded number of times, and never to a script", () => {
    const redirect = (location, redirects) =>
      answer(visibleAt("/feed"), "/old#x", { kind: "redirect", location }, { redirects });
    expect(redirect("/closed", 0)).toMatchObject({ kind: "fetch", reason: "redirected", ask: { href: "/closed#x" } });
    expect(redirect("/closed", 20).reason).toBe("too-many-redirects");
    expect(redirect("javascript:alert(1)", 0).reason).toBe("unsafe-url");
  });
});

describe("an interception", () => {
  const modal = headFor("/item/1", { source: "/feed" });
  const withProof = (change) => ({ ...modal, proof: { ...modal.proof, ...change } });

  test("keeps the background on a proof that fits", () => {
    const { reason, view } = answer(visibleAt("/feed"), "/item/1", modal);
    expect(reason).toBe("intercepted");
    expect(field(view, "content")).toMatchObject({
      "/feed/_page": "document",
      "/@modal/(.)item/[id]=1/_page": "reply",
    });
  });

  test.each([
    ["proof-missing", { ...modal, proof: undefined }],
    ["proof-malformed", { ...modal, proof: "yes" }],
    ["proof-malformed", withProof({ sourceUrl: 7 })],
    ["proof-malformed", withProof({ slot: ["/"] })],
    ["stale-source", withProof({ sourceUrl: "/feed/saved" })],
    ["stale-source", withProof({ sourceRoute: "/other/page" })],
    ["wrong-target", withProof({ targetUrl: "/item/2" })],
    ["inactive-slot", withProof({ slot: ["/gallery", "modal"] })],
    ["inactive-slot", withProof({ slot: ["/", "constructor"] })],
    ["other-root", { ...modal, envelope: { ...ENVELOPE, rootBoundaryId: "/(office)" } }],
  ])("is a full load for %s", (reason, head) => {
    expect(answer(visibleAt("/feed"), "/item/1", head)).toEqual({ kind: "load", reason, href: "/item/1" });
  });

  test.each(["/café", "/caf%c3%a9", "/caf%C3%A9/"])("takes %s for the same source as /caf%%C3%%A9", (sourceUrl) => {
    const head = headFor("/item/1", { source: "/caf%C3%A9" });
    expect(answer(visibleAt("/café"), "/item/1", { ...head, proof: { ...head.proof, sourceUrl } }).kind).toBe("commit");
  });

  test("ends with the next commit that has no proof", () => {
    const visible = visibleAt("/feed");
    visible.view = answer(visible, "/item/1", modal).view;
    expect(answer(visible, "/closed", headFor("/closed")).view.isIntercepted).toBe(false);
  });

  test("is refreshed together with its background, or not at all", () => {
    const visible = visibleAt("/feed");
    Object.assign(visible, { view: answer(visible, "/item/1", modal).view, generation: 1 });
    const { reason, ask } = answer(visible, "/item/1", modal, { isHinted: false });
    expect([reason, ask.origin]).toEqual(["stale-part", { href: "/feed" }]);
    expect(answer(visible, "/item/1", headFor("/feed"), ask).reason).toBe("renewed");
    expect(answer(visible, "/item/1", headFor("/closed"), ask).reason).toBe("cannot-renew");
  });
});
