// What a release has created so far, according to its journal.
import { tagRef } from '../../git/ref-name';
import type { GitReader, Repository } from '../../git/types';
import type { Journal } from './journal';

/** The commits that the release has made so far, oldest first. */
export function createdCommits({ plan, records }: Journal): { parent: string; commit: string }[] {
  return records.flatMap(({ parent, commit, status }, index) =>
    plan.steps[index]?.kind === 'commit' && parent && commit && status !== 'undone' ? [{ parent, commit }] : [],
  );
}

/** Where HEAD is if nobody else has moved it. */
export function tipOf(journal: Journal): string {
  return createdCommits(journal).at(-1)?.commit ?? journal.plan.start.commit;
}

export function createdTags({ records }: Journal): { name: string; oid: string }[] {
  return records.flatMap(({ tags = {} }) => Object.entries(tags).map(([name, oid]) => ({ name, oid })));
}

/** Once a pull request's commit is made, HEAD goes back to where it started. */
export const isRestoring = ({ plan, records }: Journal): boolean =>
  plan.steps.some(({ kind }, index) => kind === 'restore' && records[index]?.status !== undefined);

/** The branch that the release's commits are on. */
export function branchOf({ plan, records }: Journal): string | undefined {
  const step = plan.steps.find(({ kind }, index) => kind === 'branch' && records[index]?.status === 'done');
  return step?.kind === 'branch' ? step.branch : plan.start.branch;
}

/** The object ids that these tags point to now. A single tag is resolved directly, which is faster than listing all. */
export async function currentTags(
  reader: GitReader,
  names: readonly string[],
): Promise<Map<string, string | undefined>> {
  const [only, another] = names;
  if (another === undefined) return new Map(only === undefined ? [] : [[only, await reader.resolve(tagRef(only))]]);
  return new Map((await reader.tags()).map(({ name, oid }) => [name, oid]));
}

/** Whether HEAD is at a commit that is neither the start nor one that the release made. */
export async function hasMovedOn({
  repository,
  journal,
}: {
  repository: Repository;
  journal: Journal;
}): Promise<boolean> {
  const { commit } = await repository.reader.head();
  return commit !== journal.plan.start.commit && journal.records.every((record) => record.commit !== commit);
}
