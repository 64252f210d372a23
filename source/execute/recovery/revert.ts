import { decode } from '../../formats/encoding';
import { chooseForCommit, chooseForTag } from '../../git/choose-adapter';
import type { Entry } from '../../git/types';
import { stepsOf, type Plan } from '../../plan/plan';
import type { FileEdit, Step } from '../../plan/step';
import { pluck } from '../../support/collections';
import { refusal } from '../../support/problem';
import { withoutSkipCi } from '../../support/skip-ci';
import { firstLine, listed } from '../../support/text';
import { createdCommits, createdTags } from '../journal/created';
import type { Content } from '../journal/journal';
import type { RecordedRun } from '../step-runner';
import { bytesOf, mergeChange, readContent } from '../worktree/files';
import type { UndoBlocker } from './undo-blockers';

export interface RevertRequest {
  /** Make a commit that takes the release's changes back. It is not pushed. */
  revert?: boolean;
  /** Delete the release's tags, here and on the remote that has them. */
  deleteTag?: boolean;
}

/** A pushed release is not erased but reverted. That is a plan too, so it is journalled like any other. */
export async function planRevert(
  recorded: RecordedRun,
  { revert, deleteTag }: RevertRequest,
  { remote }: UndoBlocker,
  /** Steps that remove what belongs to the tags, such as a forge release. */
  withdrawals: readonly Step[],
): Promise<Plan> {
  const { repository, journal } = recorded;
  const { commit = '', branch } = await repository.reader.head();
  const steps = revert ? await revertSteps(recorded) : [];
  const tags = createdTags(journal);
  if (deleteTag && tags.length > 0) {
    const title = `Delete the tag ${listed(pluck(tags, 'name'), 50)} here${remote ? ` and on ${remote.remote}` : ''}`;
    const needsTerminal = remote?.adapter === 'system';
    steps.push({
      kind: 'delete-tags',
      name: 'delete-tag',
      title,
      tags,
      remote,
      needsTerminal,
      isFinal: true,
      ...chooseForTag(repository, false, tags.length),
    });
  }
  return {
    start: { commit, branch },
    releases: journal.plan.releases,
    isReversal: true,
    steps: [...steps, ...withdrawals],
  };
}

async function revertSteps({ repository, journal }: RecordedRun): Promise<Step[]> {
  const { reader } = repository;
  const commits = createdCommits(journal);
  const [first, last, original] = [commits[0], commits.at(-1), stepsOf(journal.plan, 'commit')[0]];
  if (!first || !last || !original) return [];
  const [changes, status] = await Promise.all([reader.changes(first.parent, last.commit), reader.status()]);
  const contentOf = async (entry: Entry | undefined): Promise<Content> =>
    entry ? (await reader.checkedOut(entry)).toString('base64') : null;
  const textOf = (content: Content): string | null =>
    content === null ? null : decode(bytesOf(content), 'latin1').text;

  const files: FileEdit[] = [];
  for (const { path, before, after } of changes) {
    if (status.some((file) => file.path === path))
      throw refusal('dirty-tree', `There are uncommitted changes in ${path}.`, 'Commit or stash them.', { path });
    const current = readContent(repository, path);
    const reverted = await mergeChange({ before: await contentOf(after), after: await contentOf(before) }, current);
    if (reverted === undefined) {
      throw refusal(
        'cannot-revert',
        `Lines of ${path} that the release changed have been changed again since.`,
        `Run git revert ${first.commit}, and resolve the conflict.`,
        { path },
      );
    }
    if (reverted !== current)
      files.push({
        path,
        encoding: 'latin1',
        before: textOf(current),
        after: textOf(reverted),
        reasons: ['as it was before the release'],
      });
  }
  if (files.length === 0) return [];

  const paths = pluck(files, 'path');
  const subject = `Revert "${firstLine(withoutSkipCi(original.message))}"`;
  const message = `${subject}\n\n${commits.map(({ commit }) => `This reverts commit ${commit}.\n`).join('')}`;
  const choice = await chooseForCommit(repository, {
    ...original,
    paths,
    hasStagedWork: status.some(({ staged }) => staged),
  });
  return [
    { kind: 'write', name: 'write', title: `Restore ${listed(paths)}`, files },
    {
      ...original,
      why: undefined,
      ...choice,
      name: 'commit',
      title: `Commit ${subject}, for you to push`,
      message,
      keepEditsOut: [],
    },
  ];
}
