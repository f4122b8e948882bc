"use client";
import { type ReactNode, use, useEffect, useEffectEvent, useRef } from "react";
import { preinit, preload } from "react-dom";
import type { ScriptProps } from "../../types/components.d.ts";
import { WAITING } from "../content/early-scripts.ts";
import { ServerContext } from "../tree/contexts.ts";

const ATTRIBUTE_NAMES: Record<string, string> = { className: "class", htmlFor: "for" };

/** Each script that this document has started, with its `load` or `error` event. Inline scripts have none. */
const started = new Map<string, Promise<Event | undefined>>();

/** A component that comes after its script has loaded hears only `onReady`. */
const ended = new Set<string>();

/** Inline code runs as the parser meets it, unless it has to follow a file. */
const hasWaitingScript = new WeakSet<object>();

function split(props: ScriptProps) {
  const {
    strategy = "afterInteractive",
    onLoad,
    onReady,
    onError,
    stylesheets,
    children,
    dangerouslySetInnerHTML,
    ...attributes
  } = props;
  const code = String(dangerouslySetInnerHTML?.__html ?? [children ?? []].flat().join(""));
  return { strategy, onLoad, onReady, onError, stylesheets, code, attributes, key: props.id ?? props.src ?? code };
}

function start({ strategy, code, attributes }: ReturnType<typeof split>): Promise<Event | undefined> {
  const isSame = (other: HTMLScriptElement) =>
    attributes.id
      ? other.id === attributes.id
      : attributes.src
        ? other.getAttribute("src") === attributes.src
        : other.text === code;
  if (
    [...document.querySelectorAll<HTMLScriptElement>(`[data-nscript=beforeInteractive]:not([type="${WAITING}"])`)].some(
      isSame,
    )
  )
    return Promise.resolve(undefined);

  const script = document.createElement("script");
  script.nonce = document.querySelector<HTMLScriptElement>("script[nonce]")?.nonce ?? "";
  for (const [name, value] of Object.entries({ ...attributes, "data-nscript": strategy })) {
    const isSwitch = typeof value === "boolean" && !name.includes("-");
    if (value !== undefined && value !== null && !(isSwitch && !value))
      script.setAttribute(ATTRIBUTE_NAMES[name] ?? name, isSwitch ? "" : String(value));
  }
  if (attributes.async === false) script.async = false;
  script.text = code;
  const outcome = attributes.src
    ? new Promise<Event>((resolve) => (script.onload = script.onerror = resolve as () => void))
    : undefined;
  document.body.append(script);
  return Promise.resolve(outcome);
}

function whenIdle(work: () => void): void {
  const schedule = () => (globalThis.requestIdleCallback ?? setTimeout)(work);
  if (document.readyState === "complete") schedule();
  else addEventListener("load", schedule, { once: true });
}

export default function Script(props: ScriptProps): ReactNode {
  const parts = split(props);
  const { strategy, code, attributes, key } = parts;
  const server = use(ServerContext);
  const handled = useRef<string>(undefined);
  if (strategy === "worker") throw new Error('next/script: strategy="worker" is not supported. Use "lazyOnload".');

  const run = useEffectEvent(async () => {
    const isInTime = !ended.has(key);
    if (!started.has(key)) started.set(key, start(parts));
    const event = await started.get(key);
    ended.add(key);
    if (event?.type === "error") return props.onError?.(event);
    if (event && isInTime) props.onLoad?.(event);
    props.onReady?.();
  });
  useEffect(() => {
    if (handled.current === key) return;
    handled.current = key;
    if (strategy === "lazyOnload") whenIdle(run);
    else void run();
  }, [key, strategy]);

  const nonce = attributes.nonce ?? server?.nonce;
  for (const href of parts.stylesheets ?? []) preinit(href, { as: "style" });
  const isClassic = /^((text|application)\/javascript)?$/.test(attributes.type ?? "") && !attributes.noModule;
  if (attributes.src && isClassic && strategy !== "lazyOnload") {
    preload(attributes.src, {
      as: "script",
      nonce,
      integrity: attributes.integrity,
      crossOrigin: attributes.crossOrigin,
    });
  }
  if (import.meta.env.SSR && server && strategy === "beforeInteractive") {
    if (attributes.src && isClassic) hasWaitingScript.add(server);
    const type = isClassic && hasWaitingScript.has(server) ? WAITING : attributes.type;
    // As a child, React escapes the code so that it cannot end its element.
    const unsent = [
      <script {...attributes} key={key} type={type} async={undefined} nonce={nonce} data-nscript={strategy}>
        {code || undefined}
      </script>,
    ];
    server.inserted.push(() => unsent.pop());
  }
  if (import.meta.env.SSR && server?.isInert && strategy !== "beforeInteractive") {
    return (
      <script {...attributes} defer={Boolean(attributes.src)} nonce={nonce}>
        {code || undefined}
      </script>
    );
  }
  return null;
}
