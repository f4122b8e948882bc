import type { ComponentType } from "react";
import type { MetadataFileRecord } from "../../protocol/content/metadata-files.ts";

/** The exports of one of the app's files. */
export type AppModule = Readonly<Record<string, unknown>>;

/** A file of the app. */
export interface AppFile {
  /** Its path from the project's root, for messages. */
  path: string;
  exports: AppModule;
  /** The URLs of its stylesheets. In development, a component that links them. */
  styles: string[] | ComponentType;
}

export type FileRole =
  "layout" | "template" | "loading" | "error" | "not-found" | "forbidden" | "unauthorized" | "page";

/** One node of a route's tree, as the build wrote it. A leaf has its page or default as `page`. */
export interface ModuleNode {
  name: string;
  files: Partial<Record<FileRole, AppFile>>;
  /** The layout of a folder that hosts an interception. It gives metadata, and is not rendered. */
  host?: AppFile;
  metadataFiles?: MetadataFile[];
  outlets: Record<string, ModuleNode>;
}

export interface PageModules {
  tree: ModuleNode;
  globalError?: AppFile;
}

/** The layouts and pages of a route, parents first. These are the files that may export segment options. */
export function configFilesOf({ files, outlets }: ModuleNode): AppFile[] {
  const own = files.layout ?? files.page;
  return [...(own ? [own] : []), ...Object.values(outlets).flatMap(configFilesOf)];
}

export interface MetadataFile extends MetadataFileRecord {
  /** Present for an image that code generates. */
  load?(): Promise<AppModule>;
}
