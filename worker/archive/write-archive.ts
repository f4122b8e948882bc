import { closureKey, deploymentVersion as version, privatePrefix } from "virtual:selvage/app";
import { ARCHIVE_INDEX, archiveKey, archivePart } from "../../protocol/cache/archive.ts";
import { assetsOf, kvOf, ledgerOf } from "../ledger/bindings.ts";
import { archiveTime } from "../platform/settings.ts";

const DAY = 86_400_000;

/** Copies this deployment's client files into KV, going on from wherever an earlier attempt stopped. */
export async function writeArchive(env: Record<string, unknown>): Promise<void> {
  const readAsset = async (name: string) => {
    const response = await assetsOf(env).fetch(`https://assets.invalid${privatePrefix}/${name}`);
    if (!response.ok) throw new Error(`The assets answered ${response.status} for ${name}.`);
    return response;
  };
  const keepFor = archiveTime(env);
  const index = keepFor > 0 ? await (await readAsset(ARCHIVE_INDEX)).json<number[][]>() : [];
  const first = await ledgerOf(env).claimArchive({ version, closureKey, index });
  if (first === undefined) return;

  // The files must outlast the last request before the next renewal by `keepFor`.
  const renewAfter = Math.max(keepFor, DAY);
  const expirationTtl = Math.ceil((renewAfter + keepFor + DAY) / 1000);
  for (let part = first; part < index.length; part++) {
    if (part > first) await ledgerOf(env).advanceArchive(version, part);
    await kvOf(env).put(archiveKey(version, part), await (await readAsset(archivePart(part))).arrayBuffer(), {
      expirationTtl,
    });
  }
  await ledgerOf(env).advanceArchive(version, index.length, renewAfter);
}
