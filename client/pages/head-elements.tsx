import { Children, cloneElement, Fragment, isValidElement, type ReactElement, type ReactNode } from "react";

export const HEAD_MARK = "data-next-head";

export type HeadElement = ReactElement<Record<string, unknown>, string>;

const UNIQUE_META = ["name", "httpEquiv", "itemProp"];

function flatten(children: ReactNode): HeadElement[] {
  const elements: HeadElement[] = [];
  // Unlike `toArray`, this leaves the keys as the app wrote them.
  Children.forEach(children, (child) => {
    if (!isValidElement<Record<string, unknown>>(child)) return;
    if (child.type === Fragment) elements.push(...flatten(child.props.children as ReactNode));
    else elements.push(child as HeadElement);
  });
  return elements;
}

/** Of two elements that share a name in this list, only the later counts. */
function namesOf({ type, key, props }: HeadElement): string[] {
  const names = key === null || /^\d+$/.test(key) ? [] : [`key ${key}`];
  if (type === "title" || type === "base") return [...names, type];
  if (type !== "meta") return names;
  if (props.charSet) return [...names, "charset"];
  // A key lets several tags have one name.
  const attributes = UNIQUE_META.filter(
    (name) => props[name] && (name !== "name" || names.length === 0 || props.name === "viewport"),
  );
  return [...names, ...attributes.map((name) => `${name} ${props[name]}`)];
}

/** The tags that all `<Head>` elements on screen come to. */
export function headElements(heads: ReactNode[]): HeadElement[] {
  const defaults = [
    <meta key="charset" charSet="utf-8" />,
    <meta key="0" name="viewport" content="width=device-width" />,
  ];
  const seen = new Set<string>();
  const kept = flatten([defaults, heads])
    .reverse()
    .filter((element) => {
      const names = namesOf(element);
      const isNew = !names.some((name) => seen.has(name));
      for (const name of names) seen.add(name);
      return isNew;
    });
  return kept.reverse().map((element, key) => {
    // React takes only one string inside these.
    const text = ["title", "style", "script"].includes(element.type) &&
      Array.isArray(element.props.children) && { children: element.props.children.join("") };
    return cloneElement(element, { key, [HEAD_MARK]: "", ...text }) as HeadElement;
  });
}
