import { createElement, Fragment, type ReactElement, type ReactNode } from "react";
import { renderToPipeableStream } from "react-dom/server.node";
import { createStyleRegistry, StyleRegistry } from "styled-jsx";
import { appFile, entryFiles, fontsByFile, loadDocument } from "virtual:selvage/app";
import { DocumentState, HeadCollector, MAIN_TAG } from "../../../client/pages/contexts.ts";
import { headElements } from "../../../client/pages/head-elements.tsx";
import { Shell } from "../../../client/pages/shell.tsx";
import type { ServerRender } from "../../../client/tree/contexts.ts";
import { OnServer } from "../../../client/tree/on-server.tsx";
import { type PageData, ROOT_ELEMENT_ID } from "../../../protocol/pages/data.ts";
import { isControlFlow } from "../../../protocol/signals.ts";
import type {
  DocumentContext,
  DocumentInitialProps,
  DocumentType,
  NextPageContext,
  NextRouter,
} from "../../../types/pages.d.ts";
import { Recording } from "../../render/recording.ts";
import type { Order } from "../order.ts";
import { type LoadedPage, pageError } from "./load.ts";

interface Input {
  page: LoadedPage;
  data: PageData;
  router: NextRouter;
  context: NextPageContext;
  order: Order;
}

/** Waits for everything, so that the HTML needs no script to reveal its parts. */
function renderToText(content: ReactNode, onError: Order["onError"]): Promise<string> {
  return new Promise((resolve, reject) => {
    const errors: unknown[] = [];
    let hasShell = true;
    const stream = renderToPipeableStream(content, {
      progressiveChunkSize: Infinity,
      onError: (error) => void (isControlFlow(error) || errors.push(error)),
      onShellError(error) {
        hasShell = false;
        reject(error);
      },
      onAllReady() {
        queueMicrotask(() => {
          if (!hasShell) return;
          errors.forEach(onError);
          const recording = new Recording();
          stream.pipe(recording as unknown as NodeJS.WritableStream);
          resolve(recording.complete().then((bytes) => new TextDecoder().decode(bytes)));
        });
      },
    });
  });
}

/** Renders the page, and then `_document` around its HTML. */
export async function renderDocument({ page, data, router, context, order }: Input): Promise<Uint8Array> {
  const Document = (await loadDocument()).default as DocumentType;
  const nonce = page.mode === "server" || page.mode === "initial" ? order.caller?.nonce : undefined;
  const server: ServerRender = { hasSearch: true, readSearch: () => "", nonce, inserted: [] };
  const registry = createStyleRegistry();

  const renderPage: DocumentContext["renderPage"] = async (options = {}) => {
    const { enhanceApp, enhanceComponent } =
      typeof options === "function" ? { enhanceApp: undefined, enhanceComponent: options } : options;
    const heads = new Map<string, ReactNode>();
    const shell = (
      <Shell
        App={enhanceApp?.(page.App) ?? page.App}
        Component={enhanceComponent?.(page.Component) ?? page.Component}
        props={data.props}
        router={router}
      />
    );
    const html = await renderToText(
      <OnServer server={server}>
        <HeadCollector value={heads}>
          <StyleRegistry registry={registry}>{shell}</StyleRegistry>
        </HeadCollector>
      </OnServer>,
      order.onError,
    );
    return { html, head: headElements([...heads.values()]) };
  };
  const defaultGetInitialProps: DocumentContext["defaultGetInitialProps"] = async (own, options) => ({
    ...(await own.renderPage()),
    styles: registry.styles({ nonce: options?.nonce ?? nonce }) as ReactElement[],
  });

  const documentContext = { ...context, renderPage, defaultGetInitialProps };
  const initial: DocumentInitialProps = await (Document.getInitialProps ?? defaultGetInitialProps)(documentContext);
  if (typeof initial?.html !== "string")
    throw pageError(
      "pages/_document",
      "getInitialProps must return what Document.getInitialProps(ctx) gives, with its `html`.",
    );

  const fonts = [...new Set([appFile, page.file].flatMap((file) => fontsByFile?.[file] ?? []))];
  const state = { ...initial, data, entry: entryFiles, fonts, nonce };
  const frame = await renderToText(
    <OnServer server={{ ...server, isInert: true }}>
      <DocumentState value={state}>
        {createElement(Document, { ...initial, __NEXT_DATA__: data, locale: data.locale })}
      </DocumentState>
    </OnServer>,
    order.onError,
  );
  const main = `<${MAIN_TAG}></${MAIN_TAG}>`;
  if (!frame.includes(main))
    throw pageError("pages/_document", "the page has no place in it. Render <Main /> inside <body>.");
  const inserted =
    server.inserted.length > 0
      ? await renderToText(createElement(Fragment, null, ...server.inserted.map((take) => take())), order.onError)
      : "";
  const html = frame
    .replace("</head>", (end) => inserted + end)
    .replace(main, () => `<div id="${ROOT_ELEMENT_ID}">${initial.html}</div>`);
  return new TextEncoder().encode(html);
}
