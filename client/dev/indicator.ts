import type { Verdict } from "../../protocol/dev/messages.ts";

// The text is generated content, so that it is no part of the page for a selection, a search or a test.
const STYLE = `:host { all: initial; position: fixed; inset: auto auto 6px 6px; z-index: 99998; pointer-events: none }
i { display: block; width: 12px; height: 12px; border-radius: 6px; background: var(--colour); pointer-events: auto }
:host(:hover)::after { content: attr(data-verdict); display: block; margin-top: 4px; padding: 4px 8px; border-radius: 4px; font: 13px system-ui; color: #fff; background: #222 }`;
const COLOURS = { static: "#2a4", partial: "#28d", dynamic: "#d82" };

const sheet = new CSSStyleSheet();
sheet.replaceSync(STYLE);
const host = document.createElement("selvage-indicator");
const shadow = host.attachShadow({ mode: "closed" });
shadow.adoptedStyleSheets = [sheet];
shadow.append(document.createElement("i"));

/** A dot in the corner, which says under the pointer what a build would make of the page, and why. */
export function showVerdict(verdict: Verdict | undefined): void {
  if (!verdict) return host.remove();
  host.dataset.verdict = `This page is ${verdict.kind}. ${verdict.reason}`;
  host.style.setProperty("--colour", COLOURS[verdict.kind]);
  document.documentElement.append(host);
}
