import { Component, type ReactNode } from "react";
import Head from "./head.tsx";
import type { NextPageContext } from "../../types/pages.d.ts";

export interface ErrorProps {
  statusCode?: number;
  title?: string;
}

const TITLES: Record<number, string> = {
  400: "Bad Request",
  404: "This page could not be found",
  405: "Method Not Allowed",
  500: "Internal Server Error",
};

/** The `_error` page of an app that has none. A class, because apps extend it. */
export default class ErrorPage<Props = object> extends Component<Props & ErrorProps> {
  static getInitialProps({ res, err }: NextPageContext): ErrorProps | Promise<ErrorProps> {
    return { statusCode: res?.statusCode ?? (err ? err.statusCode : 404) };
  }

  override render(): ReactNode {
    const { statusCode, title = (statusCode && TITLES[statusCode]) || "An unexpected error has occurred" } = this
      .props as ErrorProps;
    return (
      <div style={{ font: "16px system-ui", margin: "40vh 1em 0", textAlign: "center" }}>
        <Head>
          <title>{statusCode ? `${statusCode}: ${title}` : title}</title>
        </Head>
        {statusCode && <h1>{statusCode}</h1>}
        <h2 style={{ font: "inherit" }}>{title}.</h2>
      </div>
    );
  }
}
