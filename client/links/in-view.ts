const prefetchers = new WeakMap<Element, () => void>();
const inView = new Set<Element>();
let observer: IntersectionObserver | undefined;

function onIntersection(entries: IntersectionObserverEntry[]): void {
  for (const { target, isIntersecting } of entries) {
    const prefetch = isIntersecting ? prefetchers.get(target) : undefined;
    inView[prefetch ? "add" : "delete"](target);
    prefetch?.();
  }
}

/** Calls `prefetch` whenever the element comes near the viewport. Returns the function that stops this. */
export function prefetchInView(element: Element, prefetch: () => void): () => void {
  observer ??= new IntersectionObserver(onIntersection, { rootMargin: "200px" });
  prefetchers.set(element, prefetch);
  observer.observe(element);
  return () => {
    observer!.unobserve(element);
    prefetchers.delete(element);
    inView.delete(element);
  };
}

/** After a commit, what was prefetched may be stale, or meant for another source. */
export function prefetchLinksInView(): void {
  for (const element of inView) prefetchers.get(element)!();
}
