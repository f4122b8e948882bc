// A deployment's client files, in parts that are packs keyed by the path below `/_next/static/`. The build writes
// them as private assets, and the Worker copies each into KV as it is.

/** Below the private prefix. It holds, for each part, the hashes of its paths. */
export const ARCHIVE_INDEX = "archive/index.json";

export const archivePart = (part: number) => `archive/${part}.bin`;

/** The number is the version of the format. */
export const archiveKey = (deploymentVersion: string, part: number) => `archive-1:${deploymentVersion}:${part}`;
