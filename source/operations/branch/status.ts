// `status --since`: the ledger as it will be after the merge, narrowed to what the branch adds.
import { writtenNotes } from '../../changelog/written-notes';
import type { Histories } from '../../changes/ledger';
import type { Row } from '../../changes/row';
import { withWarningLevels } from '../../checks/warning-levels';
import { isMerge } from '../../commits/merges';
import { batchedTexts } from '../../git/old-texts';
import { withTrialMerge } from '../../git/trial-merge';
import type { ReleaseContext } from '../../plan/context';
import { resolveReleases } from '../../plan/releases';
import { openCheckout } from '../../project/checkout';
import { detectProject } from '../../project/detect-project';
import { withExportedCheckout } from '../../project/exported-checkout';
import type { Checkout } from '../../project/project';
import { pluck } from '../../support/collections';
import { isChangeFile } from '../../support/path-kind';
import { collecting, warning, type Problem } from '../../support/problem';
import { contextOf } from '../read-context';
import { statusOf, type ProjectStatus, type StatusOptions } from '../status';
import { findBase, type Base } from './find-base';
import { checkDescribed } from './require-change';

export interface BranchOptions extends StatusOptions {
  since: string;
  requireChange?: boolean;
}

export interface BranchStatus extends ProjectStatus {
  /** With `requireChange`: one for each changed package that has no description of the change. */
  undescribed: Problem[];
}

export async function readBranchStatus(options: BranchOptions): Promise<BranchStatus> {
  const checkout = await openCheckout(options);
  const { repository } = checkout;
  const base = await findBase(checkout, options.since);
  // The versions are those of the base's branch, which may be a channel or a maintenance line.
  const branch = base.branch ?? (await repository.reader.head()).branch;
  const isBehind = base.fork !== base.commit && base.added.length > 0;
  const merged =
    isBehind &&
    (await withTrialMerge(repository, [base.commit, base.head], (merging, commit) =>
      withExportedCheckout({ ...checkout, repository: merging }, { commit, branch }, (exported) =>
        statusSince(exported, base, options),
      ),
    ));
  if (merged) return merged;

  const reader = { ...repository.reader, head: () => Promise.resolve({ commit: base.head, branch }) };
  const status = await statusSince({ ...checkout, repository: { ...repository, reader } }, base, options);
  if (!isBehind) return status;
  const unmerged = warning(
    'unmerged-base',
    `${options.since} has commits that this branch lacks, and a trial merge failed, so the versions leave them out.`,
    `Merge ${options.since} into this branch. A trial merge needs git 2.38, and no conflicts.`,
  );
  return withWarningLevels({ ...status, warnings: [...status.warnings, unmerged] }, checkout.config);
}

async function statusSince(checkout: Checkout, base: Base, options: BranchOptions): Promise<BranchStatus> {
  const whole = await contextOf(await detectProject(checkout), { ...options, dryRun: true });
  const { project } = whole;
  const from = project.head.commit === base.head ? base.fork : base.commit;
  const paths = new Set(pluck(await project.repository.reader.changes(from, project.head.commit), 'path'));
  const context = { ...whole, histories: await narrowed(whole, base, paths) };
  const status = await statusOf(context);

  const touched = [...context.histories.of].filter(([, { rows }]) => rows.length > 0);
  const counted = touched.filter(
    ([{ isIgnored }, { rows }]) => !isIgnored && rows.some(({ outcome }) => outcome === 'counted'),
  );
  // Dependents and fixed groups are released along with those.
  const bumps = Object.fromEntries(counted.map(([{ name }]) => [name, 'auto']));
  const released = pluck((await collecting([], () => resolveReleases(context, { bumps }))) ?? [], 'package');
  const names = new Set(pluck([...touched.map(([pkg]) => pkg), ...released], 'name'));
  const isChecked = options.requireChange && status.problems.length === 0;
  return {
    ...status,
    delivers: false,
    packages: status.packages.filter(({ name }) => names.has(name)),
    undescribed: isChecked ? await checkDescribed(context, base, paths) : [],
  };
}

/** Only the rows are narrowed. The versions still follow from all changes since the last releases. */
async function narrowed(
  { project, histories }: ReleaseContext,
  { added, fork, head }: Base,
  paths: ReadonlySet<string>,
): Promise<Histories> {
  const textAt = batchedTexts(project.repository.reader);
  const sources = new Set([...pluck(added, 'oid'), ...paths]);
  // A typo that is fixed in an old section adds nothing to the coming release.
  await Promise.all(
    [...histories.of.values()].map(async ({ changelog }) => {
      if (!changelog || !paths.has(changelog.path)) return;
      const [before, after] = await Promise.all(
        [fork, head].map(async (commit) =>
          writtenNotes({ ...changelog, text: (await textAt(commit, changelog.path)) ?? '' }),
        ),
      );
      if (before === after) sources.delete(changelog.path);
    }),
  );
  // Nor does a change file that was only renamed or wrapped anew.
  const changeFiles = [...paths].filter(isChangeFile);
  const [before = [], after = []] = await Promise.all(
    [fork, head].map((commit) =>
      Promise.all(changeFiles.map(async (path) => (await textAt(commit, path))?.replace(/[\s"']/g, ''))),
    ),
  );
  for (const [index, path] of changeFiles.entries())
    if (after[index] && before.includes(after[index])) sources.delete(path);
  const own = (rows: readonly Row[]): Row[] =>
    rows.filter(({ source, commit, changes }) => sources.has(source) && !(commit && isMerge(commit) && !changes[0]));
  const of = [...histories.of].map(([pkg, history]) => {
    const { rows, stableRows, untagged } = history;
    const kept = { rows: own(rows), stableRows: own(stableRows) };
    return [pkg, { ...history, ...kept, untagged: untagged && { ...untagged, rows: own(untagged.rows) } }] as const;
  });
  return { ...histories, of: new Map(of), unowned: own(histories.unowned) };
}
