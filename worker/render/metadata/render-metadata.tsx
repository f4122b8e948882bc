import { createElement, type ReactNode, Suspense } from "react";
import { basePath } from "virtual:selvage/settings";
import type { MetadataView } from "../../../client/tree/model.ts";
import { removeBasePath } from "../../../protocol/path.ts";
import { type AccessStatus, signalOf } from "../../../protocol/signals.ts";
import { currentScope } from "../../request/scope.ts";
import { pathOf } from "../../routes/targets.ts";
import type { LoadedPage } from "../model.ts";
import { ACCESS_ROLES } from "../segments.tsx";
import { resolveMetadata, resolveViewport, type Source, sourcesOf, sourcesOfFallback } from "./resolve.ts";
import { andThen, type Soon } from "./soon.ts";
import { generatesMetadata } from "./streaming.ts";
import { metadataTags, viewportTags } from "./tags/standard.ts";
import type { Tag } from "./tags/tag.ts";

const LOCAL_ORIGIN = "http://localhost:3000";
let hasWarned = false;

/** A cacheable render cannot know where the site lives. */
function fallbackOrigin(): string {
  const origin = currentScope()?.visit?.origin;
  if (!origin && !hasWarned)
    console.warn(`Social images of static pages point to ${LOCAL_ORIGIN}. Set metadataBase in the root layout.`);
  hasWarned ||= !origin;
  return origin ?? LOCAL_ORIGIN;
}

/** Behind a rewrite, relative URLs start from the path that the visitor sees. A stored page knows only its own. */
function visiblePath({ target }: LoadedPage): string {
  const pathname = currentScope()?.visit?.pathname;
  return (pathname && removeBasePath(pathname, basePath)) || pathOf(target);
}

const toElements = (tags: Tag[]): ReactNode =>
  tags.map(([element, attributes], key) => createElement(element, { ...attributes, key }));

/** Runs `work` during the render, where `React.cache` joins it with the page, and only once. */
function lazily<Result>(work: () => Promise<Result>): () => Promise<Result> {
  let result: Promise<Result> | undefined;
  return () => (result ??= work());
}

const Await = ({ content }: { content(): Soon<ReactNode> }): Soon<ReactNode> => content();

export function hasOwnMetadata({ segments }: LoadedPage, status: AccessStatus): boolean {
  const { file } = sourcesOfFallback(sourcesOf(segments.values()), ACCESS_ROLES[status]).at(-1)!;
  return file?.exports.metadata !== undefined || generatesMetadata(file);
}

/**
 * The tags of a page. They never fail: `outcome` stands in the page and throws what the metadata threw, so that the
 * page's own boundaries show it.
 */
export function renderMetadata(
  page: LoadedPage,
  search: string | undefined,
  streams: boolean,
  shows?: AccessStatus,
): { view: MetadataView; outcome?: ReactNode } {
  const own = sourcesOf(page.segments.values());
  const sources = shows ? sourcesOfFallback(own, ACCESS_ROLES[shows]) : own;
  const urls = { pathname: visiblePath(page), fallbackOrigin };
  const tagsOf = (from: Source[]): Soon<ReactNode> =>
    andThen(resolveMetadata(from, search, urls), (metadata) => toElements(metadataTags(metadata)));
  const viewportOf = (from: Source[]): Soon<ReactNode> =>
    andThen(resolveViewport(from, search), (viewport) => toElements(viewportTags(viewport)));
  if (!sources.some(({ file }) => generatesMetadata(file))) {
    return {
      view: {
        viewport: <Await content={() => viewportOf(sources)} />,
        tags: <Await content={() => tagsOf(sources)} />,
      },
    };
  }
  const [tags, viewport] = [lazily(async () => tagsOf(sources)), lazily(async () => viewportOf(sources))];

  async function afterFailure(error: unknown): Promise<ReactNode> {
    const signal = signalOf(error);
    return signal?.kind === "access" ? tagsOf(sourcesOfFallback(own, ACCESS_ROLES[signal.status])) : null;
  }
  const outcome = <Await content={() => Promise.all([viewport(), tags()]).then(() => null)} />;
  const safeViewport = <Await content={() => viewport().catch(() => viewportOf([]))} />;
  const tagsOrNone = () => tags().catch((error) => afterFailure(error).catch(() => null));
  // A thenable, unlike an element, lets the browser see whether the tags have arrived without suspending.
  // oxlint-disable-next-line unicorn/no-thenable
  const safeTags = { then: (resolve: (tags: ReactNode) => void) => tagsOrNone().then(resolve) };
  return {
    view: { viewport: safeViewport, tags: safeTags as ReactNode },
    outcome: streams ? <Suspense>{outcome}</Suspense> : outcome,
  };
}
