// Writes docs/compatibility.md from the tables that the build reads.
import { writeFileSync } from "node:fs";
import { format } from "prettier";
import { COMMAND_SUPPORT } from "../build/project/support/command-support.ts";
import { CONVENTION_SUPPORT, EXPORT_SUPPORT, MODULE_SUPPORT } from "../build/project/support/module-support.ts";
import { OPTION_SUPPORT, type Support, UNLISTED_NOTE } from "../build/project/support/option-support.ts";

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
\`selvage check\` lists both without a build. A name that ends in \`*\` stands for all that start so.

## Modules

${list([...MODULE_SUPPORT, ...EXPORT_SUPPORT])}

## File conventions

${list(CONVENTION_SUPPORT)}

## Options of \`next.config\`

${list(OPTION_SUPPORT)}
- Any other option. ${UNLISTED_NOTE}

## Commands and flags

${list(COMMAND_SUPPORT)}

\`npm run docs\` writes this page from \`build/project/support/\`. A test holds it to the names that
\`scripts/next-api/record.js\` has read from the package of Next.js, and wants a test for each one that is supported.
`;
  return format(text, { parser: "markdown", printWidth: 120, proseWrap: "always" });
}

if (import.meta.main) writeFileSync(DOCUMENT, await renderCompatibility());
