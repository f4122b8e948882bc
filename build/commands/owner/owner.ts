import { describeUnreached } from "../../../protocol/cache/owner.ts";
import { BuildError } from "../../messages/build-error.ts";
import { printable } from "../../messages/text.ts";
import type { Flags } from "../table.ts";
import { ask, siteUrl } from "./ask.ts";

const time = (milliseconds: number) => `${new Date(milliseconds).toISOString().slice(0, 19).replace("T", " ")}Z`;

function table(rows: string[][]): string[] {
  const width = (column: number) => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(width(column)))
      .join("  ")
      .trimEnd(),
  );
}

function show(flags: Flags, answer: object, lines: string[]): void {
  const text = lines.map(printable).join("\n");
  console.log(flags.json ? JSON.stringify(answer, undefined, 2) : text);
}

const warningOf = ({ unreached = [] }: { unreached?: string[] }) =>
  unreached.length > 0 ? [describeUnreached(unreached)] : [];

export async function status(url: string, flags: Flags): Promise<void> {
  const answer = await ask(siteUrl(url), "status", {});
  const rows = answer.deployments.map((it) => [
    `${it.version === answer.current ? "*" : " "} ${it.version}`,
    it.label ?? "-",
    ...[it.builtAt, it.firstSeen, it.lastSeen].map(time),
    it.archive,
  ]);
  show(flags, answer, [
    `Epoch ${answer.epoch}. Invalidated tags on record: ${answer.tags}. * marks the deployment that answered.`,
    ...warningOf(answer),
    "",
    ...table([["  Deployment", "Id", "Built", "First seen", "Last seen", "Archive"], ...rows]),
  ]);
}

export async function inspect(url: string, flags: Flags): Promise<void> {
  const site = siteUrl(url);
  const answer = await ask(site, "inspect", { path: site.pathname });
  const { path, state, reason, route, entry, epoch } = answer;
  const facts = [
    route && ["Route", route],
    entry && ["Rendered", `${time(entry.createdAt)} by ${entry.source === "build" ? "the build" : "a request"}`],
    entry && ["Epoch", `${entry.epoch} (now ${epoch})`],
    entry?.revalidate && ["Lifetime", `${entry.revalidate} s`],
    entry && ["Tags", entry.tags.join(" ")],
    entry?.invalidatedTags.length && ["Invalidated", entry.invalidatedTags.join(" ")],
  ];
  show(flags, answer, [`${path} is ${state}: ${reason}.`, ...table(facts.filter((fact) => Array.isArray(fact)))]);
}

export async function purge(url: string, flags: Flags): Promise<void> {
  const { path: paths = [], tag: tags = [] } = flags as Record<string, string[] | undefined>;
  if (paths.length + tags.length === 0) {
    throw new BuildError(
      "selvage purge: name what to purge with --path or --tag. For everything, use --path / --layout.",
    );
  }
  const answer = await ask(siteUrl(url), "purge", { paths, tags, type: flags.layout ? "layout" : "page" });
  show(flags, answer, [`Purged ${answer.purged.join(", ")} at epoch ${answer.epoch}.`, ...warningOf(answer)]);
  if (answer.unreached?.length) process.exitCode = 1;
}
