import { Component, type ComponentProps, createElement, type ReactNode, use } from "react";
import { DATA_ELEMENT_ID } from "../../protocol/pages/data.ts";
import { DocumentState, type DocumentValues, MAIN_TAG } from "../pages/contexts.ts";
import type { DocumentContext, DocumentInitialProps, DocumentProps, OriginProps } from "../../types/pages.d.ts";

function useDocument(): DocumentValues {
  const state = use(DocumentState);
  if (!state)
    throw new Error("The components of next/document work only in pages/_document. In a page, use next/head.");
  return state;
}

export function Html(props: ComponentProps<"html">): ReactNode {
  return <html {...props} lang={props.lang ?? useDocument().data.locale} />;
}

export function Head({
  children,
  nonce: ownNonce,
  crossOrigin,
  ...props
}: ComponentProps<"head"> & OriginProps): ReactNode {
  const { head, styles, data, entry, fonts, nonce = ownNonce } = useDocument();
  const shared = { nonce: ownNonce ?? nonce, crossOrigin };
  return (
    <head {...props}>
      {head}
      {children}
      {fonts.map((href) => (
        <link key={href} rel="preload" as="font" href={href} type={`font/${href.split(".").at(-1)}`} crossOrigin="" />
      ))}
      {[...entry.styles, ...data.files.styles].map((href) => (
        <link key={href} rel="stylesheet" href={href} {...shared} />
      ))}
      {[entry.module, ...entry.scripts, data.files.module, ...data.files.scripts].map((href) => (
        <link key={href} rel="modulepreload" href={href} {...shared} />
      ))}
      {styles}
    </head>
  );
}

export function Main(): ReactNode {
  return createElement(MAIN_TAG);
}

export function NextScript({ nonce: ownNonce, crossOrigin }: OriginProps): ReactNode {
  const { data, entry, nonce } = useDocument();
  const json = JSON.stringify(data).replaceAll("<", "\\u003c");
  return (
    <>
      <script
        id={DATA_ELEMENT_ID}
        type="application/json"
        nonce={ownNonce ?? nonce}
        dangerouslySetInnerHTML={{ __html: json }}
      />
      <script type="module" src={entry.module} nonce={ownNonce ?? nonce} crossOrigin={crossOrigin} />
    </>
  );
}

export default class Document<Props = object> extends Component<DocumentProps & Props> {
  static getInitialProps(context: DocumentContext): Promise<DocumentInitialProps> {
    return context.defaultGetInitialProps(context);
  }

  override render(): ReactNode {
    return (
      <Html>
        <Head />
        <body>
          <Main />
          <NextScript />
        </body>
      </Html>
    );
  }
}
