// What becomes of a forge release when its tag is deleted.
import type { Host } from '../../execute/progress';
import type { StepRunner, StepView } from '../../execute/step-runner';
import type { Head } from '../../git/types';
import { stepsOf } from '../../plan/plan';
import type { DeleteReleaseStep, ForgeReleaseStep, ForgeSite } from '../../plan/step';
import type { Checkout } from '../../project/project';
import { networkTimeout } from '../../project/remote';
import { pluck } from '../../support/collections';
import { assertRecoverable, refusal } from '../../support/problem';
import { ForgeClient } from './client';
import { findFiles } from './files';
import { forgeOf } from './find-forge';
import { forges, releasePage } from './forges';
import { readReleases, releasesOf, type ReleaseOnForge } from './release-list';
import { attachedNames, deleteRelease, hasTextOf } from './releases';

const stays = (forge: ForgeSite, tag: string): string =>
  `The ${forges[forge.type].title} release ${tag} stays. Edit or delete it at ${releasePage(forge, tag)}`;

/** A step that was interrupted may have created it. One that only printed a link has not. */
export function describeRemains({ step: { forge, release }, record }: StepView<ForgeReleaseStep>): string[] {
  if (!forge || (!record.release && record.status === 'done')) return [];
  const { title } = forges[forge.type];
  return [
    record.release
      ? stays(forge, release.tag)
      : `${title} may have a release or a draft of ${release.tag}, which stays: ${releasePage(forge, release.tag)}`,
  ];
}

/** A forge that cannot be asked must not stop an undo. */
function unlessCancelled(error: unknown): undefined {
  assertRecoverable(error);
  return undefined;
}

/**
 * Without its tag, a release turns into a draft, which the next release of that version would publish with the old
 * notes and files. So it is deleted, unless it holds somebody else's work.
 */
export async function planWithdrawal(
  { repository, journal, step, record }: StepView<ForgeReleaseStep>,
  { signal }: Host,
): Promise<DeleteReleaseStep | undefined> {
  const { forge, release, timeoutSeconds } = step;
  const { tag } = release;
  const client = forge && ForgeClient.open(forge, repository.env, { timeoutSeconds, signal });
  const tags = stepsOf(journal.plan, 'forge-release').map(({ release }) => release.tag);
  const known = client && (await releasesOf(repository, client, tags).catch(unlessCancelled));
  const found = known?.get(tag)?.[0];
  if (known ? found?.immutable : record.release?.isImmutable)
    throw refusal(
      'immutable-release',
      `The release ${tag} is immutable, so its tag cannot be deleted, and that name can never be used again.`,
      'Run release-wizard undo --revert, and release the next version.',
    );
  if (!forge || !known) return undefined;
  const own = pluck(findFiles(repository.root, step).files, 'name');
  const isOnlyOurs = (found: ReleaseOnForge): boolean =>
    record.release?.isOwn === true &&
    found.id === record.release.id &&
    hasTextOf(forge, found, release) &&
    attachedNames(found).every((name) => own.includes(name));
  if (found && !isOnlyOurs(found)) return undefined;
  const title = `Delete the ${forges[forge.type].title} release ${tag} at ${forge.url}`;
  const skipped = found ? undefined : 'there is none';
  return { kind: 'delete-release', name: 'forge-release', title, skipped, forge, tag, id: found?.id, timeoutSeconds };
}

export const deleteForgeRelease: StepRunner<DeleteReleaseStep> = {
  async run({ repository, step: { forge, tag, id, timeoutSeconds }, host, progress }) {
    const options = { timeoutSeconds, signal: host.signal, onOutput: progress.output };
    const client = ForgeClient.open(forge, repository.env, options);
    if (client) await deleteRelease(client, { id, tag_name: tag });
    else progress.notice(stays(forge, tag));
  },
};

/** Names the releases that tags have left behind, whoever created them. */
export async function releasesLeftBy(
  checkout: Checkout & { head: Head },
  tags: readonly string[],
  { signal }: Host,
): Promise<string[]> {
  const forge = forgeOf(checkout);
  const options = { timeoutSeconds: networkTimeout(checkout), signal };
  const client = forge && ForgeClient.open(forge, checkout.repository.env, options);
  if (!client) return [];
  const known = await readReleases(client, tags).catch(unlessCancelled);
  return tags.filter((tag) => known?.get(tag)?.length).map((tag) => stays(forge, tag));
}
