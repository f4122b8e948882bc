import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { type Command, COMMANDS, type Flags } from "./commands/table.ts";
import { failQuietly } from "./commands/under-wrangler.ts";
import { BuildError } from "./messages/build-error.ts";
import { withExcerpts } from "./messages/place.ts";
import { supportOfCommand } from "./project/support/command-support.ts";

function describe(name: string, { argument, summary, options = {} }: Command): string {
  const flags = Object.entries(options).map(([flag, { value, short, help }]) => [
    `    ${short ? `-${short}, ` : ""}--${flag} ${value ?? ""}`,
    help,
  ]);
  return [[`  ${name} ${argument}`, summary], ...flags]
    .map(([left, right]) => `${left!.padEnd(26)}${right}`)
    .join("\n");
}

function help(): string {
  const commands = Object.entries(COMMANDS).map(([name, command]) => describe(name, command));
  return `Runs a Next.js app as one Cloudflare Worker.\n\nUsage: selvage <command>\n\n${commands.join("\n")}\n\n  --help, --version`;
}

/** So that a script written for `next` runs as it is, or says why not. */
function withoutFlagsOfNext(name: string, args: string[]): string[] {
  return args.filter((arg, index) => {
    const flag = arg.split("=")[0]!;
    const { status, note } = (supportOfCommand(name) && flag.startsWith("-") && supportOfCommand(name, flag)) || {};
    if (status === "missing") throw new BuildError(`selvage ${name}: ${flag} is not supported. ${note}`);
    return status !== "no meaning on Workers" && args[index - 1] !== "--keepAliveTimeout";
  });
}

function parse(
  name: string,
  { argument, options = {} }: Command,
  args: string[],
): { flags: Flags; positionals: string[] } {
  const known = Object.fromEntries(
    Object.entries(options).map(([flag, { value, short, multiple = false }]) => [
      flag,
      { type: value ? "string" : "boolean", multiple, ...(short && { short }) } as const,
    ]),
  );
  const own = withoutFlagsOfNext(name, args);
  try {
    const { values, positionals } = parseArgs({ args: own, options: known, allowPositionals: true });
    const [extra] = positionals.slice(argument.split(" ").length);
    if (extra !== undefined) throw new Error(`Unexpected argument '${extra}'`);
    return { flags: values as Flags, positionals };
  } catch (error) {
    throw new BuildError(`selvage ${name}: ${(error as Error).message.split(". ")[0]}. See selvage --help.`);
  }
}

const report = (error: unknown) => console.error(error instanceof BuildError ? `Error: ${error.message}` : error);

async function main([name, ...args]: string[]): Promise<void> {
  if (name === undefined || [name, ...args].some((arg) => arg === "--help" || arg === "-h")) return console.log(help());
  if (name === "--version" || name === "-v") {
    return console.log(JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")).version);
  }
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  const theirs = !command && supportOfCommand(name);
  if (theirs) throw new BuildError(`selvage has no command '${name}'. ${theirs.note}`);
  if (!command)
    throw new BuildError(`Unknown ${name.startsWith("-") ? "option" : "command"} '${name}'. See selvage --help.`);
  const { flags, positionals } = parse(name, command, args);
  const [argument] = positionals;
  if (argument === undefined && command.argument.startsWith("<"))
    throw new BuildError(`selvage ${name}: ${command.argument} is missing. See selvage --help.`);
  if (command.argument !== "[folder]") return command.run(argument ?? "", flags, positionals);
  const root = resolve(argument ?? ".");
  return command.run(root, flags, positionals).catch((error) => {
    report(error instanceof BuildError ? new BuildError(withExcerpts(error.message, root)) : error);
    process.exit(name === "build" && failQuietly(root) ? 0 : (command.failureCode ?? 1));
  });
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  report(error);
  process.exit(COMMANDS[process.argv[2] ?? ""]?.failureCode ?? 1);
}
