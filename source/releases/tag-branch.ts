// The kind of branch that an existing tag was released on. A CI job for a tag has no branch, so it must be inferred.
import { isStable, type Version } from '../version/scheme';
import { isInRange, readBranchKind, type BranchKind } from './branch-kind';

/** `branches` are those that contain the tag's commit. Undefined if there are none. */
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
