import { loadApp, pageTable } from "virtual:selvage/app";
import type { PageFiles, PageMode } from "../../../protocol/pages/data.ts";
import type { AppType, NextPage } from "../../../types/pages.d.ts";
import DefaultApp from "../../../client/api/app.tsx";

type DataFunction = (context: object) => unknown;

export interface LoadedPage {
  /** From the project's root. */
  file: string;
  files: PageFiles;
  mode: PageMode;
  App: AppType;
  Component: NextPage;
  getStaticProps?: DataFunction;
  getStaticPaths?: DataFunction;
  getServerSideProps?: DataFunction;
}

/** A fault in what a page exports or returns. The stack would show only our own code. */
export function pageError(file: string, message: string): Error {
  return Object.assign(new Error(`${file}: ${message}`), { stack: `${file}: ${message}` });
}

export async function loadPage(pattern: string): Promise<LoadedPage> {
  const { file, files, load } = pageTable.get(pattern)!;
  const App = (await loadApp()).default as AppType;
  const module = await load();
  const Component = module.default as NextPage | undefined;
  const { getStaticProps, getStaticPaths, getServerSideProps } = module as Partial<LoadedPage>;
  if (!Component)
    throw pageError(
      file,
      "this file has no default export. Export its React component as the default, or move it out of pages/.",
    );
  const sources = Object.entries({
    getStaticProps,
    getServerSideProps,
    getInitialProps: Component.getInitialProps,
  }).filter(([, source]) => source);
  if (sources.length > 1)
    throw pageError(file, `a page cannot have both ${sources.map(([name]) => name).join(" and ")}. Keep one.`);
  if (getStaticPaths && !getStaticProps)
    throw pageError(file, "getStaticPaths needs getStaticProps. Add it, or remove getStaticPaths.");

  const hasInitialProps =
    Component.getInitialProps || (App.getInitialProps && App.getInitialProps !== DefaultApp.getInitialProps);
  const mode = getStaticProps ? "static" : getServerSideProps ? "server" : hasInitialProps ? "initial" : "none";
  return { file, files, mode, App, Component, getStaticProps, getStaticPaths, getServerSideProps };
}
