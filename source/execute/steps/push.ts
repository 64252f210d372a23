import { remoteFor } from '../../git/adapters';
import { branchRef, tagRef } from '../../git/ref-name';
import { RemoteError } from '../../git/remote-error';
import type { GitReader } from '../../git/types';
import type { PushStep } from '../../plan/plan';
import { failure, type ProblemError } from '../../support/problem';
import { tagsMade, tipOf, type StepRunner } from '../context';

type Update = { ref: string; to: string };

export const push: StepRunner<PushStep> = {
  async run({ repository, journal, step, save, activity }) {
    const updates: Update[] = [
      ...(step.branch === undefined ? [] : [{ ref: branchRef(step.branch), to: tipOf(journal) }]),
      ...tagsMade(journal).map(({ name, oid }) => ({ ref: tagRef(name), to: oid })),
    ];
    if (updates.length === 0) return;
    const remote = await explained(step.remote, () => remoteFor(repository, step, activity));
    save({ wasRefused: false });
    try {
      await remote.push(updates, { verify: step.verify });
    } catch (error) {
      if (!(error instanceof RemoteError)) throw error;
      // The push may have landed although its answer was lost, now or in an earlier attempt.
      const refs = await remote.list().catch(() => undefined);
      if (refs && (await hasLanded(repository.reader, updates, refs))) return;
      save({ wasRefused: error.fault !== 'interrupted' });
      throw pushProblem(step.remote, error);
    }
  },
};

async function hasLanded(reader: GitReader, updates: readonly Update[], refs: Map<string, string>): Promise<boolean> {
  const [behind, ...others] = updates.filter(({ ref, to }) => refs.get(ref) !== to);
  if (!behind) return true;
  const tip = refs.get(behind.ref);
  if (others.length > 0 || !behind.ref.startsWith(branchRef('')) || tip === undefined) return false;
  // The branch has moved on. It went through our commit if our tags, which went with it, are there.
  if (updates.length > 1) return !(await reader.reachable([tip], behind.to)).has(tip);
  return (await reader.reachable([behind.to], tip)).has(behind.to);
}

function pushProblem(remote: string, { fault, message, refused }: RemoteError): ProblemError {
  const said = message.includes('\n') ? `:\n${message}` : `: ${message}`;
  if (fault === 'interrupted')
    return failure(
      'push-interrupted',
      `The push to ${remote} broke off${said}`,
      'Check your connection. Trying again is safe.',
    );
  if (fault === 'credentials')
    return failure('push-failed', `${remote} did not accept your credentials${said}`, 'Check that you may push there.');
  if (fault !== 'rejected')
    return failure('push-failed', `${remote} cannot be reached${said}`, "Check your connection and the remote's URL.");
  const fixes: [applies: boolean, fix: string][] = [
    [
      /fetch first|non-fast-forward|cannot lock ref 'refs\/heads/.test(message),
      'Someone else has pushed. Undo the release, run git pull, and release again.',
    ],
    [
      /already exists|cannot lock ref 'refs\/tags/.test(message),
      'Someone else has made this tag. Undo the release, and run git fetch --tags.',
    ],
    [
      refused.some((ref) => ref.startsWith(branchRef(''))),
      "If the branch is protected, undo the release and make it again with --release-branch 'release-${version}'.",
    ],
  ];
  return failure(
    'push-rejected',
    `The push to ${remote} was refused${said}`,
    fixes.find(([applies]) => applies)?.[1] ?? 'Mend what it reports.',
  );
}

/** Runs work on a remote, and turns its failure into a problem. */
export async function explained<T>(remote: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof RemoteError ? pushProblem(remote, error) : error;
  }
}
