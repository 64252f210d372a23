import { writerFor } from '../../git/adapters';
import { activeHooks, COMMIT_HOOKS } from '../../git/layout';
import { refMoved } from '../../git/locks';
import { branchRef } from '../../git/ref-name';
import type { CommitRequest, Entry, FileChange, GitWriter } from '../../git/types';
import type { CommitStep } from '../../plan/plan';
import { failure } from '../../support/problem';
import { firstLine, listed, shortOid } from '../../support/text';
import { branchOf, hasMovedOn, tipOf, type StepContext, type StepRunner, type StepView } from '../context';
import type { FileState } from '../journal';
import { byPath, endWatch, isSameEntry, restage, startWatch, undoWatched } from '../watch';
import { applied, bytesOf, changedMeanwhile, filesOfStep, readContent, takeBack } from '../work-tree';

export const commit: StepRunner<CommitStep> = {
  async run(context) {
    const { repository, step, record, save, activity } = context;
    const isRetry = record.commit !== undefined;
    if (!isRetry) {
      // What a hook did to files in an attempt that failed is no part of this one.
      await takeBack(context, record.files ?? [], { keepCopies: true });
      const states = pendingChanges(context);
      if (states.length === 0) return;
      const edited = states.find(({ path, after }) => readContent(repository, path) !== after);
      if (edited) throw changedMeanwhile(edited.path);

      if ((await repository.reader.head()).branch !== branchOf(context.journal)) throw refMoved('HEAD');
      const parent = tipOf(context.journal);
      const writer = await writerFor(repository, step.adapter, activity);
      const { files, index } = await selectContent(context, writer, parent, states);
      if (step.adapter === 'system' && activeHooks(repository, COMMIT_HOOKS).length > 0) await startWatch(context);
      save({ parent, index, files: [] });
      const made = await writer.commit({ parent, files, message: step.message, sign: step.sign, verify: step.verify });
      save({ commit: made });
      if (record.watch)
        save(
          await endWatch(
            context,
            () => true,
            (await committedChanges(context)).map(({ path }) => path),
          ),
        );
    }
    if (step.keepEditsOut.length > 0) await assertEditsKeptOut(context);
    // The commit brings the index up to date, unless it was cut short or the user had staged a part of a file.
    if (isRetry || record.index?.some(({ after }) => after)) {
      await restage(
        context,
        step.adapter,
        (await indexHistory(context)).map(({ path, before, committed, after }) => ({
          path,
          to: after ?? committed,
          ours: [before, committed],
        })),
      );
    }
  },

  async observe(view, isOurs) {
    const made = view.record.commit ?? (await findOwnCommit(view));
    const committed = await committedChanges({ ...view, record: { ...view.record, commit: made } });
    return {
      commit: made,
      ...(await endWatch(
        view,
        isOurs,
        committed.map(({ path }) => path),
      )),
    };
  },

  async undo(context) {
    const { repository, journal, step, record, activity } = context;
    const ref = branchRef(branchOf(journal) ?? '');
    if (record.commit && (await repository.reader.resolve(ref)) === record.commit) {
      const writer = await writerFor(repository, step.adapter, activity);
      await writer.updateRef(ref, { from: record.commit, to: record.parent, reason: 'release-wizard: undo' });
    }
    if (!(await hasMovedOn(context))) await unstage(context);
    await undoWatched({ ...context, record: { files: record.files } });
  },

  describeUndo: ({ step, record: { commit: made, files = [] } }) => [
    ...(made ? [`Drop the commit ${shortOid(made)} "${firstLine(step.message)}"`] : []),
    ...(files.length > 0 ? [`Restore ${listed(files.map(({ path }) => path))}, which git's hooks changed`] : []),
  ],
};

/** A hook that runs `git add -u` stages the user's own edits too. */
async function assertEditsKeptOut(context: StepContext<CommitStep>): Promise<void> {
  const { repository, step } = context;
  const own = new Set(pendingChanges(context).map(({ path }) => path));
  const stillEdited = new Set((await repository.reader.status()).map(({ path }) => path));
  const swept = (await committedChanges(context))
    .map(({ path }) => path)
    .filter((path) => step.keepEditsOut.includes(path) && !(own.has(path) && stillEdited.has(path)));
  if (swept.length === 0) return;
  throw failure(
    'mixed-edits',
    `One of git's hooks put your uncommitted edits of ${listed(swept)} into the commit.`,
    'Commit or stash those edits, or pass --no-verify.',
  );
}

/** Where the user has staged more of a file since, only the release's own lines are taken out of the index. */
async function unstage(context: StepContext<CommitStep>): Promise<void> {
  const { repository, step, activity } = context;
  const history = await indexHistory(context);
  const current = byPath(await repository.reader.indexEntries(history.map(({ path }) => path)));
  const changes = [];
  for (const { path, before, committed, after = committed } of history) {
    const ours = [committed, after];
    const staged = current.get(path);
    if (!staged || !before || !after || [before, ...ours].some((entry) => isSameEntry(entry, staged))) {
      changes.push({ path, to: before, ours });
      continue;
    }
    const [was = null, became = null, is = null] = (
      await repository.reader.readBlobs([before.oid, after.oid, staged.oid])
    ).map((blob) => blob.toString('base64'));
    const content = await applied({ before: became, after: was }, is);
    if (typeof content !== 'string') continue;
    const oid = await (await writerFor(repository, step.adapter, activity)).storeBlob(bytesOf(content));
    changes.push({ path, to: { ...staged, oid }, ours: [staged] });
  }
  await restage(context, step.adapter, changes);
}

/** The net change to each file since the last commit step. */
function pendingChanges({ journal, index }: StepView): FileState[] {
  const states = new Map<string, FileState>();
  for (const [at, step] of journal.plan.steps.slice(0, index).entries()) {
    if (journal.records[at]?.status !== 'done') continue;
    if (step.kind === 'commit') states.clear();
    else
      for (const state of filesOfStep(journal, at))
        states.set(state.path, { ...(states.get(state.path) ?? state), after: state.after });
  }
  return [...states.values()].filter(({ before, after, mode }) => before !== after || mode !== undefined);
}

/** In a file that has edits of the user's, only the release's own change is committed, and added to what is staged. */
async function selectContent(
  { repository: { reader }, step }: StepContext<CommitStep>,
  writer: GitWriter,
  parent: string,
  states: FileState[],
): Promise<{ files: CommitRequest['files']; index: FileChange[] }> {
  const mixed = states.filter(({ path }) => step.keepEditsOut.includes(path));
  const [inIndex, inParent] = (
    await Promise.all([
      reader.indexEntries(states.map(({ path }) => path)),
      reader.treeEntries(
        parent,
        mixed.map(({ path }) => path),
      ),
    ])
  ).map(byPath);
  const contents = new Map<string, Buffer>();
  const staged = new Map<string, Entry>();
  for (const { path, before = null, after } of mixed) {
    const changedIn = async (entry: Entry | undefined): Promise<Buffer> => {
      const [blob] = entry ? await reader.readBlobs([entry.oid]) : [];
      const content = await applied({ before, after }, blob?.toString('base64') ?? null);
      if (typeof content === 'string') return bytesOf(content);
      throw failure(
        'mixed-edits',
        `The release changes lines of ${path} that also have uncommitted edits.`,
        'Commit or stash those edits.',
        { path },
      );
    };
    contents.set(path, await changedIn(inParent?.get(path)));
    const entry = inIndex?.get(path);
    if (entry && !isSameEntry(entry, inParent?.get(path)))
      staged.set(path, { ...entry, oid: await writer.storeBlob(await changedIn(entry)) });
  }
  return {
    files: states.map(({ path }) => ({ path, content: contents.get(path) })),
    index: states.map(({ path }) => ({ path, before: inIndex?.get(path), after: staged.get(path) })),
  };
}

/** A commit that was made just before a crash: on the recorded parent, with the planned subject. Hooks may have added to it. */
async function findOwnCommit({
  repository: { reader },
  journal,
  step,
  record: { parent },
}: StepView<CommitStep>): Promise<string | undefined> {
  const tip = parent && (await reader.resolve(branchRef(branchOf(journal) ?? '')));
  const since = tip && tip !== parent ? await reader.log({ from: tip, exclude: [parent] }) : [];
  return since.find(({ parents, message }) => parents.join() === parent && message.includes(firstLine(step.message)))
    ?.oid;
}

function committedChanges({ repository, record: { parent, commit: made } }: StepView): Promise<FileChange[]> {
  return parent && made ? repository.reader.changes(parent, made) : Promise.resolve([]);
}

/** For each file of the commit: its index entry before, its entry in the commit, and what is to be staged if that differs. */
async function indexHistory(view: StepView): Promise<(FileChange & { committed?: Entry })[]> {
  const recorded = byPath(view.record.index ?? []);
  return (await committedChanges(view)).map(({ path, before, after }) => ({
    ...(recorded.get(path) ?? { path, before }),
    committed: after,
  }));
}
