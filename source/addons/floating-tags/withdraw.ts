// What becomes of a floating tag when the release that it follows is withdrawn.
import { activityOf, type Host } from '../../execute/progress';
import type { StepContext, StepView } from '../../execute/step-runner';
import { remoteFor, writerFor, type RemoteAccess } from '../../git/adapters';
import { tagRef } from '../../git/ref-name';
import { RemoteError } from '../../git/remote-error';
import type { Repository } from '../../git/types';
import type { FloatingTagStep } from '../../plan/step';
import { shortOid } from '../../support/text';

export function describeRemains({ step, record: { moved } }: StepView<FloatingTagStep>): string[] {
  return moved ? [`The tag ${step.floating.name} stays on ${step.tag}.`] : [];
}

export function planWithdrawal({ step, record: { moved } }: StepView<FloatingTagStep>): FloatingTagStep | undefined {
  if (!moved) return undefined;
  const { name } = step.floating;
  const title = moved.from ? `Move ${name} back to where it was` : `Delete the tag ${name}`;
  return { ...step, title: `${title}, here and on ${step.remote}`, back: { from: moved.to, to: moved.from } };
}

/** A tag that someone else has moved since is left alone. */
export async function moveBack(
  { repository, step, activity, progress }: StepContext<FloatingTagStep>,
  { from, to }: { from: string; to?: string },
): Promise<void> {
  const { reader } = repository;
  const { name } = step.floating;
  const ref = tagRef(name);
  const remote = await remoteFor(repository, step, activity);
  const current = (await remote.list()).get(ref);
  if (current !== from && current !== to)
    return progress.notice(`${name} has been moved since, and stays where it is.`);
  if (to !== undefined && !(await commitsOf(repository, to)).length)
    return progress.notice(`${name} was not moved back, because this clone lacks ${shortOid(to)}.`);
  // Git pushes what the local tag holds.
  const writer = await writerFor(repository, step.adapter, activity);
  const local = await reader.resolve(ref);
  if (local !== to) await writer.updateRef(ref, { from: local, to, reason: 'release-wizard: move tag back' });
  if (current === from) await remote.push([to ? { ref, from, to } : { ref, from }], { verify: step.verify });
}

/** The commit that a tag's object leads to. Empty if this clone lacks it. */
async function commitsOf({ reader }: Repository, oid: string): Promise<string[]> {
  return (await reader.log({ from: oid, limit: 1 }).catch(() => [])).map((commit) => commit.oid);
}

/** Names tags such as v1 that the remote still has on the commit of a deleted v1.4.2, whoever moved them there. */
export async function floatingTagsLeftBy(
  repository: Repository,
  access: RemoteAccess,
  deleted: readonly { name: string; oid: string }[],
  host: Host,
): Promise<string[]> {
  const list = async (): Promise<Map<string, string>> => (await remoteFor(repository, access, activityOf(host))).list();
  const refs = await list().catch((error: unknown) => {
    if (!(error instanceof RemoteError)) throw error;
    return new Map<string, string>();
  });
  const left: string[] = [];
  for (const { name, oid } of deleted)
    for (const { index } of name.matchAll(/(?<=\d)\.\d/g)) {
      const floating = name.slice(0, index);
      const held = refs.get(tagRef(floating));
      const [commit] = held === undefined ? [] : await commitsOf(repository, held);
      if (commit !== undefined && (await commitsOf(repository, oid)).includes(commit))
        left.push(
          `The tag ${floating} still points at the withdrawn ${name}. To move it, run git push --force ${access.remote} <an earlier tag>:${tagRef(floating)}`,
        );
    }
  return left;
}
