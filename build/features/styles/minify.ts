import { transform } from "lightningcss";
import type { Browsers } from "../../project/browsers.ts";

const LEADING_RULES = /@charset\s[^;]*;|@import\s*(?:url\([^)]*\)|"[^"]*"|'[^']*')[^;]*;/g;
const NAMES: Record<string, string | undefined> = { ios: "ios_saf" };

/** Joins compiled stylesheets into one file for these browsers. */
export function joinSheets(
  sheets: [name: string, css: string][],
  browsers: Browsers,
  warn: (message: string) => void,
): string {
  const targets = Object.fromEntries(
    Object.entries(browsers).map(([name, version]) => {
      const [major = 0, minor = 0] = version.split(".").map(Number);
      return [NAMES[name] ?? name, (major << 16) | (minor << 8)];
    }),
  );
  const remote: string[] = [];
  const minified = sheets.map(([filename, css]) => {
    // An import of another site's stylesheet counts only at the top of the file.
    const body = css.replace(LEADING_RULES, (rule) => (rule.startsWith("@import") && remote.push(rule), ""));
    const { code, warnings } = transform({
      filename,
      code: Buffer.from(body),
      minify: true,
      targets,
      errorRecovery: true,
    });
    for (const { message, loc } of warnings) {
      const excerpt = body
        .split("\n")
        [loc.line - 1]?.slice(Math.max(0, loc.column - 40), loc.column + 40)
        .trim();
      warn(
        `${filename}:${loc.line}: ${message}, at \`${excerpt}\` in the compiled CSS. Browsers may pass over that rule. Correct it.`,
      );
    }
    return code.toString();
  });
  const text = [...new Set(remote), ...minified].join("");
  return /\P{ASCII}/u.test(text) ? `@charset "UTF-8";${text}` : text;
}
