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

const STATUS = {
  float: "left",
  font: "500 24px/48px system-ui",
  margin: "0 20px 0 0",
  paddingRight: 23,
  borderRight: "1px solid #8888",
} as const;

/** The `_error` page of an app that has none. It takes the room that the page of Next.js takes. A class, because apps extend it. */
export default class ErrorPage<Props = object> extends Component<Props & ErrorProps> {
  static getInitialProps({ res, err }: NextPageContext): ErrorProps | Promise<ErrorProps> {
    return { statusCode: res?.statusCode ?? (err ? err.statusCode : 404) };
  }

  override render(): ReactNode {
    const { statusCode, title = (statusCode && TITLES[statusCode]) || "An unexpected error has occurred" } = this
      .props as ErrorProps;
    return (
      <div style={{ font: "1em/48px system-ui", height: "100vh", display: "grid", placeContent: "center" }}>
        <Head>
          <title>{statusCode ? `${statusCode}: ${title}` : title}</title>
        </Head>
        <style>{"body{margin:0;color-scheme:light dark;color:CanvasText;background:Canvas}"}</style>
        <div>
          {statusCode && <h1 style={STATUS}>{statusCode}</h1>}
          <div style={{ display: "inline-block" }}>
            <h2 style={{ font: "14px/28px system-ui" }}>{title}.</h2>
          </div>
        </div>
      </div>
    );
  }
}
