import { Component, type ReactNode } from "react";
import type { AppContext, AppProps } from "../../types/pages.d.ts";

export default class App<Props = object> extends Component<Props & AppProps> {
  static async getInitialProps({ Component: Page, ctx }: AppContext): Promise<{ pageProps: object }> {
    return { pageProps: (await Page.getInitialProps?.(ctx)) ?? {} };
  }

  override render(): ReactNode {
    const { Component: Page, pageProps } = this.props as AppProps;
    return <Page {...pageProps} />;
  }
}
