const SIGNATURES: [type: string, start: RegExp][] = [
  ["image/png", /^89504e470d0a1a0a/],
  ["image/jpeg", /^ffd8ff/],
  ["image/gif", /^47494638/],
  ["image/webp", /^52494646.{8}57454250/],
  ["image/avif", /^.{8}667479706176696[63]/],
  ["image/x-icon", /^00000100/],
  ["image/bmp", /^424d.{8}00000000/],
];

const startOf = (bytes: Uint8Array, length: number) => new TextDecoder().decode(bytes.subarray(0, length));

/** The type of an image by its bytes. What a server says about them does not count. */
export function sniffImage(bytes: Uint8Array): string | undefined {
  const hex = Buffer.from(bytes.subarray(0, 16)).toString("hex");
  const type = SIGNATURES.find(([, start]) => start.test(hex))?.[0];
  return (
    type ??
    (/^\s*(<\?xml[^]*|<!--[^]*|<!DOCTYPE svg[^]*)?<svg[\s>]/.test(startOf(bytes, 2048)) ? "image/svg+xml" : undefined)
  );
}

/** Whether resizing would keep all of the image: it is a bitmap with one frame. */
export function isResizable(type: string, bytes: Uint8Array): boolean {
  if (type === "image/png") return !startOf(bytes, 256).includes("acTL");
  if (type === "image/webp") return !startOf(bytes, 64).includes("ANIM");
  return type === "image/jpeg" || type === "image/avif";
}
