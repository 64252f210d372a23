// Warnings from the ledger: changes that a release leaves out, and versions whose tag is missing.

import { doubtsAbout } from '../changes/bump';
import type { PackageHistory } from '../changes/ledger';
import { isIncluded, type Row } from '../changes/row';
import { withdrawalOf } from '../changes/untagged';
import { settledRows } from '../plan/accounts';
import type { ReleaseContext } from '../plan/context';
import { historyOf } from '../plan/next-version';
import { placeholdersFor } from '../plan/placeholders';
import { defaultBumps, type NextRelease } from '../plan/releases';
import { packagesConcerned } from '../plan/select-packages';
import type { Package } from '../project/project';
import { unique } from '../support/collections';
import { fill } from '../support/placeholders';
import { warning, type Warning } from '../support/problem';
import { listed, shortOid } from '../support/text';
import { breaksCaret } from '../version/parts';

interface Releasing {
  context: ReleaseContext;
  releases: readonly NextRelease[];
}

/** A feature, a fix or a breaking change. A commit with no type counts only if it reads like a feature or a fix. */
const isNoteworthy = ({ changes }: Row): boolean =>
  changes.some(
    ({ level, isGuess, category, version }) =>
      version ?? (level && (!isGuess || category === 'feat' || category === 'fix')),
  );

/** One warning names all the features, fixes and breaks that may be lost. */
export function uncountedWarnings({ context, releases }: Releasing): Warning[] {
  const { project, options, histories } = context;
  const choseNone = !options.packages?.length && project.cwd === '';
  const waiting = [...(choseNone ? settledRows(context, releases) : [])]
    // Skip members that were never released: they may be internal.
    .filter(([{ last }]) => last)
    .flatMap(([pkg, rows]) =>
      rows.filter((row) => row.outcome === 'waiting' && isNoteworthy(row)).map((row) => ({ row, pkg })),
    );
  // A package that was offered and is not released was left out in the wizard.
  const offered = waiting.length > 0 ? defaultBumps(context) : {};
  const left = waiting.filter(({ pkg }) => !Object.hasOwn(offered, pkg.name));
  const lost = histories.unowned.filter((row) => row.mayBeLost && isNoteworthy(row));
  const names = [
    ...left.map(({ row, pkg }) => `"${row.subject}" in ${pkg.name}`),
    ...lost.map(({ subject, source, why }) => `"${subject}" (${shortOid(source)}: ${why})`),
  ];
  if (names.length === 0) return [];
  const fix = [
    left.length > 0 && 'To release every changed package, pass --changed.',
    lost.length > 0 && 'To count other paths for a package, give it "watch" under "packages".',
    'release-wizard status lists them all.',
  ];
  return [warning('uncounted-changes', `Not released: ${listed(names)}.`, fix.filter(Boolean).join(' '))];
}

/** Warns of packages whose current version was released, but has no tag. */
export function lostTagWarnings({ context, releases }: Releasing): Warning[] {
  const { project, options, histories } = context;
  return packagesConcerned(project, options.packages).flatMap((pkg) => {
    const { untagged, changelog } = histories.of.get(pkg) ?? {};
    // A withdrawn version's tag was deleted on purpose.
    if (!untagged || withdrawalOf(pkg, changelog, untagged.version)) return [];
    const { version, evidence, commit } = untagged;
    const tag = fill('${tag}', placeholdersFor(context, pkg, version));
    const own = releases.find((release) => release.package === pkg);
    const isAgain = own?.version.text === version.text;
    if (!evidence) return isAgain ? lateChanges(pkg, tag, untagged) : [];
    // A member that has never had its own tag is covered by the main package's tags.
    if (!own && pkg.releases.length === 0 && project.packages.some(({ isMain, last }) => isMain && last)) return [];
    const message = `${pkg.name} ${version.text} has no tag ${tag}, but ${isAgain ? 'seems to be released already' : 'counts as released'}: ${evidence}.`;
    const fix = `Run git fetch --tags${commit ? `, or git tag ${tag} ${shortOid(commit)}` : ''}.${isAgain ? '' : ` If it was not released, run release-wizard ${version.text} -p ${pkg.name}.`}`;
    return warning('missing-tag', message, fix, { actions: ['fetch-tags'] });
  });
}

/** The version already has a release commit and notes. Warns if tagging it now would include later changes. */
function lateChanges({ name }: Package, tag: string, untagged: NonNullable<PackageHistory['untagged']>): Warning[] {
  const { version, commit = '', hasSection, hasReleaseCommit, holds, rows } = untagged;
  const late = rows.filter((row) => row.commit && !holds(row.commit.oid) && isIncluded(row) && isNoteworthy(row));
  if (!hasSection || !hasReleaseCommit || late.length === 0) return [];
  const message = `${shortOid(commit)} is the release commit of ${name} ${version.text}, but its tag will also hold ${listed(late.map(({ subject }) => `"${subject}"`))}.`;
  return [warning('missing-tag', message, `If it was released there, run git tag ${tag} ${shortOid(commit)}.`)];
}

/** With "changeFilesOnly", warns if a commit declares a break that the change files do not. */
function ignoredBreaks(context: ReleaseContext, { package: pkg, version, follows }: NextRelease): Warning[] {
  if (
    follows ||
    !context.project.config.changeFilesOnly ||
    !pkg.lastStable ||
    breaksCaret(pkg.lastStable.version, version)
  )
    return [];
  const breaking = historyOf(context, pkg).rows.filter(
    ({ commit, outcome, changes }) => commit && outcome === 'ignored' && changes.some((change) => change.breaking),
  );
  if (breaking.length === 0) return [];
  const message = `${listed(breaking.map(({ subject }) => `"${subject}"`))} declares a breaking change, but only change files count, and they give ${pkg.name} ${version.text}.`;
  return [warning('doubtful-bump', message, 'If it breaks that package, raise the bump in its change file.')];
}

export function doubtfulBump(context: ReleaseContext, release: NextRelease): Warning[] {
  const { package: pkg, version, changes } = release;
  const { lastStable, scheme } = pkg;
  const isUntagged = historyOf(context, pkg).untagged?.version.text === version.text;
  if (!lastStable || scheme.advance) return [];
  return [...doubtsAbout(version, changes, lastStable.version, isUntagged), ...ignoredBreaks(context, release)];
}

/** Warns if `-p` names one manifest of a package, since all of its manifests are released. */
export function sharedVersionWarnings({ context: { options }, releases }: Releasing): Warning[] {
  const patterns = options.packages ?? [];
  return releases.flatMap(({ package: pkg }) => {
    const names = unique(pkg.manifests.flatMap(({ name, isPrivate }) => (name && !isPrivate ? name : [])));
    const [asked, others] = [true, false].map((isAsked) => names.filter((name) => patterns.includes(name) === isAsked));
    if (patterns.includes(pkg.name) || !asked?.length || !others?.length) return [];
    const message = `${listed(asked)} shares its version and its tag with ${listed(others)}, so all of them are released.`;
    return warning('shared-version', message, 'To release them one by one, list them under "packages".');
  });
}
