// The kind of branch that an existing tag was released on. A job that a tag starts has no branch to tell it.
import { isStable, type Version } from '../version/scheme';
import { isInRange, readBranchKind, type BranchKind } from './branch-kind';

/** Undefined if no branch is known to hold the commit. `branches` are all that do. */
export async function branchOfTag(
  settings: Parameters<typeof readBranchKind>[0],
  branches: readonly string[],
  version: Version,
): Promise<BranchKind | undefined> {
  const kinds = await Promise.all(branches.map((branch) => readBranchKind(settings, branch, { versions: [version] })));
  // A beta that has been merged is on main too, and main's releases are on every later channel.
  const fitting = kinds.filter(
    ({ kind, range }) => isInRange(range, version) && kind !== 'topic' && (kind === 'channel') !== isStable(version),
  );
  return (
    fitting.find(({ kind, distTag }) => kind === 'main' && distTag === undefined) ??
    fitting.find(({ distTag }) => distTag) ??
    fitting[0] ??
    kinds[0]
  );
}
