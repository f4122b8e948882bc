import { z } from "zod";

const shared = z.object({
  display: z.enum(["auto", "block", "swap", "fallback", "optional"]).default("swap"),
  preload: z.boolean().default(true),
  fallback: z.array(z.string()).default([]),
  variable: z
    .string()
    .regex(/^--[\w-]+$/, 'must be a CSS variable such as "--font-sans"')
    .optional(),
});

const face = { weight: z.coerce.string().optional(), style: z.string().optional() };
const list = (item: z.ZodType<string>) => z.preprocess((value) => [value ?? []].flat(), z.array(item));

export const localOptions = shared.extend({
  ...face,
  src: z.union(
    [z.string().transform((path) => [{ path }]), z.array(z.object({ path: z.string(), ...face })).min(1)],
    "must be a path, or a list of { path, weight, style }",
  ),
  adjustFontFallback: z.literal(["Arial", "Times New Roman", false]).default("Arial"),
  declarations: z.array(z.object({ prop: z.string(), value: z.string() })).default([]),
});

export const googleOptions = shared.extend({
  weight: list(z.coerce.string().regex(/^(\d+( \d+)?|variable)$/, 'must be a weight such as "400", or "variable"')),
  style: list(z.enum(["normal", "italic"])),
  subsets: z.array(z.string()).default([]),
  axes: z.array(z.string()).default([]),
  adjustFontFallback: z.boolean().default(true),
});

export type LocalOptions = z.infer<typeof localOptions>;
export type GoogleOptions = z.infer<typeof googleOptions>;
