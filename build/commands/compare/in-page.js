// Runs in the page, where it reads what a visitor and a crawler get. Its value is the answer.
(() => {
  const isShown = (element) => element.checkVisibility({ visibilityProperty: true });
  const metadata = [`title: ${document.title}`, `lang: ${document.documentElement.lang}`];
  for (const { name, content, httpEquiv, attributes } of document.querySelectorAll("meta[content]")) {
    const key = name || httpEquiv || attributes.property?.value;
    if (key && !/^(next-|sentry-trace|baggage)/.test(key)) metadata.push(`meta ${key}: ${content}`);
  }
  for (const link of document.querySelectorAll("link[rel]")) {
    if (/canonical|alternate|icon|manifest/.test(link.rel))
      metadata.push(`link ${[link.rel, link.hreflang].filter(Boolean).join(" ")}: ${link.href}`);
  }
  for (const script of document.querySelectorAll('script[type="application/ld+json"]'))
    metadata.push(`json-ld: ${script.textContent}`);

  const texts = [];
  const walker = document.createTreeWalker(document.body ?? document, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    let block = walker.currentNode.parentElement;
    const text = walker.currentNode.data.trim();
    if (!text || !isShown(block)) continue;
    // What follows a text on its line moves with its length.
    while (block.parentElement && getComputedStyle(block).display.startsWith("inline")) block = block.parentElement;
    const range = new Range();
    range.selectNode(walker.currentNode);
    const [{ y, height }, { x, width }] = [range.getBoundingClientRect(), block.getBoundingClientRect()];
    texts.push([text, [x + scrollX, y + scrollY, width, height]]);
  }

  return {
    metadata: [...new Set(metadata)],
    text: document.body?.innerText ?? "",
    texts,
    height: document.documentElement.scrollHeight,
    links: [...document.querySelectorAll("a[href]")].map((link) => ({
      href: String(link.href),
      isPlain: isShown(link) && !link.hasAttribute("download") && (!link.target || link.target === "_self"),
    })),
  };
})();
