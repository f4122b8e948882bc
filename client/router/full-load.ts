import { withoutHash } from "../planner/view.ts";

const STORAGE_KEY = "selvage:loads";
const WINDOW_MS = 10_000;
const MAX_REPEATS = 2;

/** A page can ask for the same load as soon as it has loaded. Only the visitor may keep repeating it. */
function isLooping(href: string): boolean {
  if (navigator.userActivation?.isActive) return false;
  try {
    const earlier: [href: string, time: number][] = JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "[]");
    const recent = earlier.filter(([, time]) => Date.now() - time < WINDOW_MS).slice(-20);
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify([...recent, [href, Date.now()]]));
    return recent.filter(([other]) => other === href).length >= MAX_REPEATS;
  } catch {
    // Without storage, a document that has just been reloaded is the only evidence of a loop.
    const [entry] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    return href === location.href && entry?.type === "reload" && performance.now() < WINDOW_MS;
  }
}

/** False if the guard against loops refused. */
export function loadDocument(target: string, history: "push" | "replace"): boolean {
  const { href } = new URL(target, location.href);
  if (isLooping(href)) {
    console.error(`selvage: ${href} was loaded again and again, so this load was dropped.`);
    return false;
  }
  // Between URLs that differ only in their hash, the browser would not load anything.
  const isSameDocument = withoutHash(href) === withoutHash(location.href);
  if (href !== location.href) location[history === "push" ? "assign" : "replace"](href);
  if (isSameDocument) location.reload();
  return true;
}
