// What the simulation says of waiting and of cost, which no local run can show.
import { blogDay, FREE_PLAN, shopMonth } from "../../unit/simulation/bills.ts";
import { REGIONS } from "../../unit/simulation/geography.ts";
import { digestAtOnce } from "../../unit/simulation/site.ts";
import { measureWaits, WAIT_LIMITS } from "../../unit/simulation/waits.ts";

const table = (head, rows) =>
  [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
const amount = (value) => Number(value.toPrecision(3)).toLocaleString("en-US");

export async function simulated() {
  digestAtOnce();
  const waits = Object.entries(await measureWaits()).map(([name, times]) => [name, ...times, WAIT_LIMITS[name] ?? ""]);
  const blog = Object.entries(await blogDay()).map(([name, used]) => [name, amount(used), amount(FREE_PLAN[name])]);
  const { lines, total, renders } = await shopMonth();
  const shop = Object.entries(lines).map(([name, [used, dollars]]) => [name, amount(used), dollars.toFixed(2)]);
  return [
    table(["ms of waiting, with assumed round trips", ...REGIONS, "limit"], waits),
    table(["A blog's day", "used", "free plan"], blog),
    table(
      ["A shop's month", "used", "dollars"],
      [...shop, ["Renders", amount(renders), ""], ["Total", "", total.toFixed(2)]],
    ),
  ].join("\n\n");
}
