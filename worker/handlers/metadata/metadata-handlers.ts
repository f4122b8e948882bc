import { beforeNext16 } from "virtual:selvage/settings";
import { METADATA_ID_PARAM } from "../../../protocol/content/metadata-files.ts";
import type { Params } from "../../../protocol/route-trie.ts";
import type { Robots, Sitemap } from "../../../types/metadata.d.ts";
import { listImages } from "../../render/metadata/files.ts";
import type { AppModule } from "../../routes/app-modules.ts";
import { robotsText } from "./robots.ts";
import { sitemapXml } from "./sitemap.ts";

// Each export turns the module of a metadata file into that of a route handler.

type Answer = (params: Params, id: string | undefined) => Promise<Response>;
type Maker<Result> = (props?: object) => Promise<Result>;

/** These functions got their props as plain values until Next.js 16. */
const asProp = (value: unknown) => (beforeNext16 ? value : Promise.resolve(value));

const notFound = (): Response => new Response("Not Found", { status: 404 });

function text(body: string, type: string): Response {
  return new Response(body, {
    headers: { "content-type": type, "cache-control": "public, max-age=0, must-revalidate" },
  });
}

/** Unlike other handlers, these are static unless they ask for the request. */
function asHandler(file: AppModule, answer: Answer, generateStaticParams?: unknown): AppModule {
  async function GET(_request: Request, context: { params: Promise<Params> }): Promise<Response> {
    const { [METADATA_ID_PARAM]: id, ...params } = await context.params;
    return answer(params, id as string | undefined);
  }
  return { revalidate: false, generateStaticParams, ...file, GET };
}

export function robots(file: AppModule): AppModule {
  return asHandler(file, async () => text(robotsText(await (file.default as Maker<Robots>)()), "text/plain"));
}

export function manifest(file: AppModule): AppModule {
  return asHandler(file, async () =>
    text(JSON.stringify(await (file.default as Maker<object>)()), "application/manifest+json"),
  );
}

export function sitemap(file: AppModule): AppModule {
  const generate = file.generateSitemaps as Maker<{ id: string | number }[]> | undefined;
  const names = async (): Promise<string[]> => (await generate!()).map(({ id }) => `${id}.xml`);
  const answer: Answer = async (_params, name) => {
    const listed = name === undefined ? undefined : (await generate!()).find(({ id }) => `${id}.xml` === name);
    if (name !== undefined && !listed) return notFound();
    const id = asProp(beforeNext16 ? listed?.id : listed && String(listed.id));
    return text(sitemapXml(await (file.default as Maker<Sitemap>)({ id })), "application/xml");
  };
  return asHandler(
    file,
    answer,
    generate && (async () => (await names()).map((name) => ({ [METADATA_ID_PARAM]: name }))),
  );
}

export function image(file: AppModule): AppModule {
  return asHandler(file, async (params, id) => {
    if (id !== undefined && !(await listImages(file, params)).some((one) => String(one.id) === id)) return notFound();
    return (file.default as Maker<Response>)({ params: asProp(params), id: id && asProp(id) });
  });
}
