import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { type Command, COMMANDS, type Flags } from "./commands/table.ts";
import { BuildError } from "./messages/build-error.ts";

function describe(name: string, { argument, summary, options = {} }: Command): string {
  const flags = Object.entries(options).map(([flag, { value, help }]) => [`    --${flag} ${value ?? ""}`, help]);
  return [[`  ${name} ${argument}`, summary], ...flags]
    .map(([left, right]) => `${left!.padEnd(24)}${right}`)
    .join("\n");
}

function help(): string {
  const commands = Object.entries(COMMANDS).map(([name, command]) => describe(name, command));
  return `Runs a Next.js app as one Cloudflare Worker.\n\nUsage: selvage <command>\n\n${commands.join("\n")}\n\n  --help, --version`;
}

function parse(name: string, { options = {} }: Command, args: string[]): { flags: Flags; argument?: string } {
  const known = Object.fromEntries(
    Object.entries(options).map(([flag, { value, multiple = false }]) => [
      flag,
      { type: value ? "string" : "boolean", multiple } as const,
    ]),
  );
  try {
    const { values, positionals } = parseArgs({ args, options: known, allowPositionals: true });
    if (positionals.length > 1) throw new Error(`Unexpected argument '${positionals[1]}'`);
    return { flags: values as Flags, argument: positionals[0] };
  } catch (error) {
    throw new BuildError(`selvage ${name}: ${(error as Error).message.split(". ")[0]}. See selvage --help.`);
  }
}

async function main([name, ...args]: string[]): Promise<void> {
  if (name === undefined || [name, ...args].some((arg) => arg === "--help" || arg === "-h")) return console.log(help());
  if (name === "--version" || name === "-v") {
    return console.log(JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")).version);
  }
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (!command)
    throw new BuildError(`Unknown ${name.startsWith("-") ? "option" : "command"} '${name}'. See selvage --help.`);
  const { flags, argument } = parse(name, command, args);
  if (command.argument === "[folder]") return command.run(resolve(argument ?? "."), flags);
  if (argument === undefined)
    throw new BuildError(`selvage ${name}: ${command.argument} is missing. See selvage --help.`);
  return command.run(argument, flags);
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  console.error(error instanceof BuildError ? `Error: ${error.message}` : error);
  process.exit(1);
}
