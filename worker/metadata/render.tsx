import type { ReactNode } from "react";
import type { LoadedPage } from "../render/model.ts";

export function renderMetadata(
  page: LoadedPage,
  _search: string | undefined,
  _streams: boolean,
): { view: [ReactNode, ReactNode]; outcome?: ReactNode } {
  const titles = [...page.segments.values()].map(
    ({ module: { files } }) => ((files.layout ?? files.page)?.exports.metadata as { title?: string })?.title,
  );
  const title = titles.findLast((one) => typeof one === "string");
  return { view: [null, title && <title>{title}</title>] };
}
