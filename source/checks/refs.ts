import { branchRef, isValidRefName, refNamesClash, tagRef } from '../git/ref-name';
import { stepsOf } from '../plan/plan';
import type { Draft } from '../plan/plan-release';
import { groupBy } from '../support/collections';
import { ancestorsOf } from '../support/paths';
import type { Problem } from '../support/problem';
import type { Facts } from './facts';

/** The new tags and the release branch must have valid names that are free, here and on the remote. */
export function checkRefs({ plan, context: { project, remote } }: Draft, { branches }: Facts): Problem[] {
  const tags = stepsOf(plan, 'tag').flatMap((step) => step.tags.map(({ name }) => name));
  const branch = stepsOf(plan, 'branch')[0]?.branch;
  const invalid = checkRefNames(tags, branch);
  if (invalid.length > 0) return invalid;

  const wanted = [...tags.map(tagRef), ...(branch === undefined ? [] : [branchRef(branch)])];
  const local = new Set([...project.tags.map(({ name }) => tagRef(name)), ...branches.map(branchRef)]);
  const remoteRefs = stepsOf(plan, 'push').length > 0 ? [...(remote?.refs?.keys() ?? [])] : [];
  return [
    ...checkRefsFree(wanted, local, 'here'),
    ...checkRefsFree(
      wanted,
      remoteRefs.filter((ref) => !local.has(ref)),
      `on ${remote?.remote}`,
    ),
  ];
}

/** `where` is "here", or "on origin". Both lists hold full ref names. */
export function checkRefsFree(wanted: readonly string[], existing: Iterable<string>, where: string): Problem[] {
  // Indexed by path prefix, since 500 new tags may have to be compared with many thousands.
  const byStem = groupBy(
    [...existing].flatMap((ref) =>
      ancestorsOf(ref)
        .slice(0, -3)
        .map((stem) => ({ stem, ref })),
    ),
    ({ stem }) => stem,
  );
  return wanted.flatMap((ref): Problem[] => {
    const taken = ancestorsOf(ref)
      .flatMap((stem) => byStem.get(stem) ?? [])
      .find((other) => refNamesClash(ref, other.ref))?.ref;
    if (taken === undefined) return [];
    const kind = ref.startsWith(tagRef('')) ? 'tag' : 'branch';
    const [name, other] = [ref, taken].map((full) => full.replace(/^refs\/\w+\//, ''));
    const message =
      taken === ref
        ? `The ${kind} ${name} already exists ${where}.`
        : `The ${kind} ${name} cannot exist beside ${other}, which is ${where}.`;
    const fix =
      kind === 'branch'
        ? 'Choose another --release-branch.'
        : `${where === 'here' ? 'Choose' : 'Run git fetch --tags, and choose'} another version.`;
    if (kind === 'branch') return [{ code: 'branch-exists', message, fix }];
    return [{ code: 'tag-exists', message, fix, ...(where !== 'here' && { actions: ['fetch-tags'] }) }];
  });
}

function checkRefNames(tags: readonly string[], branch: string | undefined): Problem[] {
  const invalid = [...tags.map(tagRef), ...(branch === undefined ? [] : [branchRef(branch)])].filter(
    (ref) => !isValidRefName(ref.replace(/^refs\/\w+\//, '')),
  );
  const shared = [...groupBy(tags, (tag) => tag)].filter(([, uses]) => uses.length > 1);
  return [
    ...invalid.map((ref): Problem => ({
      code: 'invalid-ref-name',
      message: `Git does not allow the name ${ref}.`,
      fix: 'Use a format without spaces, ".." or any of ~^:?*[\\.',
    })),
    ...shared.map(([tag]): Problem => ({
      code: 'shared-tag',
      message: `Several packages would get the tag ${tag}.`,
      fix: 'Put ${name} in "tagFormat".',
    })),
  ];
}
