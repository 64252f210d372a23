// A version in a subfolder may be the project's, or that of a schema or a copied library. The last tag tells which.
import { plainFile } from '../../detectors/plain-file';
import { batchedTexts } from '../../git/old-texts';
import type { TagFamily } from '../../releases/tag-format';
import { compareNumbers, versionKey } from '../../version/parts';
import type { Version } from '../../version/scheme';
import { versionCounter } from '../version-in-file';
import type { LayoutInput } from './input';
import { followsOn, parsedVersion, versionOf } from './manifest-versions';
import type { Folder } from './tag-owners';

export interface LastTagged {
  /** Their version file had the version of the last tag on its commit, and has changed since. */
  followed: Folder[];
  unrelated: Folder[];
}

/** Asks git only if neither the root nor any folder has the version of a recent release. */
export async function atLastTag(
  { files, checkout }: LayoutInput,
  folders: readonly Folder[],
  family: TagFamily | undefined,
  recent: readonly Version[],
): Promise<LastTagged> {
  const found: LastTagged = { followed: [], unrelated: [] };
  const [last] = recent;
  const tag = family?.tags.find(({ versionText }) => versionText === last?.text);
  const released = recent.map(versionKey);
  if (!last || !tag || folders.some(({ dir, lead }) => dir === '' || released.includes(versionOf(lead) ?? '')))
    return found;
  const textAt = batchedTexts(checkout.repository.reader);
  const judge = async (folder: Folder): Promise<void> => {
    const { lead } = folder;
    const version = parsedVersion(lead);
    if (!lead.definition || !version || lead.workspace !== undefined) return;
    // A named manifest that is behind, or at a development version, may get the real one in CI.
    const isPlain = lead.ecosystem === plainFile.name;
    if (!isPlain && (version.dev || compareNumbers(version.release, last.release) <= 0)) return;
    const then = await textAt(tag.commit, lead.definition.path);
    const countIn = versionCounter(files, lead.definition);
    const hadIt = countIn(then, last.text) > 0;
    if (hadIt && isPlain) found.followed.push(folder);
    // A file that is new, or has changed since, may have been set for the next release.
    const isUnchanged = countIn(then, lead.definition.text) > 0;
    if (!hadIt && ((isUnchanged && !version.dev) || !followsOn(lead, recent))) found.unrelated.push(folder);
  };
  await Promise.all(folders.map(judge));
  return found;
}
