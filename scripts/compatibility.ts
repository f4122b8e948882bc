// Writes docs/compatibility.md from the tables that the build reads.
import { writeFileSync } from "node:fs";
import { format } from "prettier";
import { CONVENTION_SUPPORT, MODULE_SUPPORT } from "../build/project/module-support.ts";
import { OPTION_SUPPORT, type Support, UNLISTED_NOTE } from "../build/project/option-support.ts";

export const DOCUMENT = new URL("../docs/compatibility.md", import.meta.url);

function list(groups: Support[]): string {
  return (["supported", "no meaning on Workers", "missing"] as const)
    .map((status) => {
      const items = groups
        .filter((group) => group.status === status)
        .map(({ names, note }) => `- ${names.map((name) => `\`${name}\``).join(", ")}${note ? `. ${note}` : ""}`);
      return `### ${status[0].toUpperCase()}${status.slice(1)}\n\n${items.join("\n")}`;
    })
    .join("\n\n");
}

export function renderCompatibility(): Promise<string> {
  const text = `# Compatibility

Selvage follows Next.js 16.5.2. A missing module stops the build, and a missing option warns, each by name.
\`selvage check\` lists both without a build.

## Modules

${list(MODULE_SUPPORT)}

## File conventions

${list(CONVENTION_SUPPORT)}

## Options of \`next.config\`

A name that ends in \`*\` stands for all that start so.

${list(OPTION_SUPPORT)}
- Any other option. ${UNLISTED_NOTE}

\`npm run docs\` writes this page from \`build/project/\`.
`;
  return format(text, { parser: "markdown", printWidth: 120, proseWrap: "always" });
}

if (import.meta.main) writeFileSync(DOCUMENT, await renderCompatibility());
