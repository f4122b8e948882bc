"use client";

import { type ReactNode, use } from "react";
import { basePath } from "virtual:selvage/settings";
import { removeBasePath } from "../../protocol/path.ts";
import type { FormProps } from "../../types/components.d.ts";
import { appHref } from "../links/href.ts";
import { usePrefetchRef } from "../links/use-prefetch.ts";
import { RouterContext } from "../tree/contexts.ts";

const PLAIN_SUBMIT = { formmethod: "get", formenctype: "application/x-www-form-urlencoded", formtarget: "_self" };

/** A button can turn the submission into a post, an action or a new tab. Those are not navigations of ours. */
function isPlainSubmit(button: HTMLElement | null): boolean {
  const isAction =
    button?.getAttribute("name")?.startsWith("$ACTION_") ||
    button?.getAttribute("formaction")?.startsWith("javascript:");
  return (
    !isAction &&
    Object.entries(PLAIN_SUBMIT).every(
      ([name, plain]) => (button?.getAttribute(name)?.toLowerCase() ?? plain) === plain,
    )
  );
}

export default function Form({ action, replace, scroll, prefetch, ref, ...rest }: FormProps): ReactNode {
  const router = use(RouterContext);
  const isUrl = typeof action === "string";
  const formRef = usePrefetchRef(isUrl ? action : "", isUrl && prefetch !== false && "auto", ref);
  if (!isUrl) return <form {...rest} ref={formRef} action={action} />;
  const href = appHref(action);

  const onSubmit: FormProps["onSubmit"] = (event) => {
    rest.onSubmit?.(event);
    const { submitter } = event.nativeEvent as SubmitEvent;
    if (event.defaultPrevented || !isPlainSubmit(submitter)) return;
    const url = new URL(submitter?.getAttribute("formaction") ?? href, location.href);
    const path = url.origin === location.origin ? removeBasePath(url.pathname, basePath) : undefined;
    if (path === undefined) return;
    event.preventDefault();
    const fields = [...new FormData(event.currentTarget, submitter)];
    url.search = String(
      new URLSearchParams(fields.map(([name, value]) => [name, typeof value === "string" ? value : value.name])),
    );
    router[replace ? "replace" : "push"](path + url.search + url.hash, { scroll });
  };
  return (
    <form
      {...rest}
      method={undefined}
      encType={undefined}
      target={undefined}
      ref={formRef}
      action={href}
      onSubmit={onSubmit}
    />
  );
}
