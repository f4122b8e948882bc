declare module "virtual:selvage/pages" {
  /** Absent in an app without `pages/`. */
  export const pagesRouter: typeof import("./serve.ts") | undefined;
  export const loadApiRunner: () => Promise<typeof import("./api.ts")>;
  export const hasAppRouter: boolean;
}

declare module "virtual:selvage/pages-table" {
  type Module = Record<string, unknown>;
  type PageFiles = import("../../protocol/pages/data.ts").PageFiles;

  export const buildId: string;
  /** Seals preview data. In base64. */
  export const previewKey: string;
  export const entryFiles: PageFiles;
  /** From the project's root. */
  export const appFile: string;
  export const loadApp: () => Promise<Module>;
  export const loadDocument: () => Promise<Module>;
  /** By pattern. An API route has no `files`. */
  export const pageTable: Map<string, { file: string; files: PageFiles; load(): Promise<Module> }>;
}
