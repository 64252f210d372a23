import { remoteFor } from '../../git/adapters';
import { remoteUrls } from '../../git/push-target';
import { branchRef, tagRef } from '../../git/ref-name';
import { RemoteError } from '../../git/remote-error';
import type { GitReader } from '../../git/types';
import type { PushStep } from '../../plan/step';
import { pluck } from '../../support/collections';
import { failure, type ProblemAction, type ProblemError } from '../../support/problem';
import { branchOf, createdTags, currentTags, tipOf } from '../journal/created';
import type { Journal } from '../journal/journal';
import type { StepRunner } from '../step-runner';

type Update = { ref: string; to: string };

const PROTECTED_FIX =
  "If the branch is protected, undo the release and make it again with --pull-request, or with --release-branch 'release-${version}'.";

export const push: StepRunner<PushStep> = {
  async run({ repository, journal, step, save, activity }) {
    const updates: Update[] = [
      ...(step.branch === undefined ? [] : [{ ref: branchRef(step.branch), to: tipOf(journal) }]),
      ...[...createdTags(journal), ...(step.tags ?? [])].map(({ name, oid }) => ({ ref: tagRef(name), to: oid })),
    ];
    if (updates.length === 0) return;
    await assertUnchanged(repository.reader, journal);
    const remote = await withRemoteErrors(step.remote, () => remoteFor(repository, step, activity));
    save({ wasRefused: false });
    try {
      await remote.push(updates, { verify: step.verify });
    } catch (error) {
      if (!(error instanceof RemoteError)) throw error;
      // The push may have landed although its answer was lost, now or in an earlier attempt.
      // A remote with several URLs is not asked: only the first would answer.
      const refs =
        remoteUrls(repository, step.remote).length > 1 ? undefined : await remote.list().catch(() => undefined);
      if (refs && (await hasLanded(repository.reader, updates, refs))) return;
      save({ wasRefused: error.fault !== 'interrupted' });
      const hasTags =
        step.branch !== undefined &&
        updates.length > 1 &&
        updates.slice(1).every(({ ref, to }) => refs?.get(ref) === to);
      if (!hasTags) throw pushProblem(step.remote, error, branchOf(journal) === journal.plan.start.branch);
      throw failure(
        'push-in-doubt',
        `${step.remote} has the release's tag, but its ${step.branch} is not known to have the release's commit.`,
        'Run git fetch, and resume. If the branch lacks the commit, merge and push it by hand first.',
      );
    }
  },
};

/** Refuses to push if the user has amended, reset or retagged the release since it was interrupted. */
async function assertUnchanged(reader: GitReader, journal: Journal): Promise<void> {
  const [branch, commit, tags] = [branchOf(journal), tipOf(journal), createdTags(journal)];
  const tip = branch === undefined ? commit : await reader.resolve(branchRef(branch));
  const current = await currentTags(reader, pluck(tags, 'name'));
  const retagged = tags.find(({ name, oid }) => current.get(name) !== oid);
  if (!retagged && tip !== undefined && (await reader.reachable([commit], tip)).has(commit)) return;
  throw failure(
    'release-changed',
    `${retagged ? `The tag ${retagged.name} has been moved or deleted` : `${branch} no longer has the release's commit`}, so nothing was pushed.`,
    'Undo the release, or push by hand and close it with release-wizard resume --skip.',
  );
}

/** Whether every ref has what was pushed. The branch may also have later commits on top. */
async function hasLanded(reader: GitReader, updates: readonly Update[], refs: Map<string, string>): Promise<boolean> {
  const [behind, another] = updates.filter(({ ref, to }) => refs.get(ref) !== to);
  if (!behind) return true;
  const tip = behind.ref.startsWith(branchRef('')) && !another ? refs.get(behind.ref) : undefined;
  return tip !== undefined && (await reader.reachable([behind.to], tip)).has(behind.to);
}

function pushProblem(remote: string, { fault, message, refused }: RemoteError, mayBranch = false): ProblemError {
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
  const fixes: [applies: boolean, fix: string, actions?: ProblemAction[]][] = [
    [
      /fetch first|non-fast-forward|cannot lock ref 'refs\/heads/.test(message),
      'Someone else has pushed. Undo the release, run git pull, and release again.',
      ['undo-and-pull'],
    ],
    [
      /already exists|cannot lock ref 'refs\/tags/.test(message),
      'Someone else has made this tag. Undo the release, and run git fetch --tags.',
      ['undo-and-pull'],
    ],
    [
      /refusing to allow .* workflow/.test(message),
      "GitHub wants the workflows permission for this, which a job's own token never has. Use an App's or a personal token that has it, or tag that commit and git push the tag by hand. Then run release-wizard publish.",
    ],
    [mayBranch && refused.some((ref) => ref.startsWith(branchRef(''))), PROTECTED_FIX, ['pull-request']],
  ];
  const [, fix = 'Fix what the remote reports.', actions] = fixes.find(([applies]) => applies) ?? [];
  return failure('push-rejected', `The push to ${remote} was refused${said}`, fix, actions && { actions });
}

/** Runs work on a remote, and turns its failure into a problem. */
export async function withRemoteErrors<T>(remote: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof RemoteError ? pushProblem(remote, error) : error;
  }
}
