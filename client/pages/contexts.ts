import { type Context, createContext, type ReactNode } from "react";
import type { PageData, PageFiles } from "../../protocol/pages/data.ts";
import type { DocumentInitialProps, NextRouter } from "../../types/pages.d.ts";

/** Null under `app/`. */
export const PagesRouterContext: Context<NextRouter | null> = createContext<NextRouter | null>(null);

/** On the server: the children of each `<Head>`, in the order in which they rendered. */
export const HeadCollector: Context<Map<string, ReactNode> | undefined> = createContext<
  Map<string, ReactNode> | undefined
>(undefined);

export interface DocumentValues extends DocumentInitialProps {
  data: PageData;
  entry: PageFiles;
  fonts: string[];
  nonce?: string;
}

export const DocumentState: Context<DocumentValues | undefined> = createContext<DocumentValues | undefined>(undefined);

/** Holds the page's place while `_document` renders. */
export const MAIN_TAG = "next-main";
