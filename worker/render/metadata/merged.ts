import type {
  IconDescriptor,
  Icons,
  Metadata,
  OpenGraph,
  ResolvedSocial,
  ResolvedTitle,
  Twitter,
} from "../../../types/metadata.d.ts";

/** What the segments have set, with templates applied and URLs made absolute. */
export interface MergedMetadata extends Omit<Metadata, "title" | "openGraph" | "twitter" | "icons" | "keywords"> {
  title?: ResolvedTitle | null;
  keywords?: string[] | null;
  openGraph?: ResolvedSocial<OpenGraph> | null;
  twitter?: ResolvedSocial<Twitter> | null;
  icons?: Partial<Record<keyof Icons, IconDescriptor[]>> | null;
}
