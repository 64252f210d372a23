// Another tool's config may be left over. Two of its rules would then do harm, so they yield to releases that went against them.
import type { Change } from '../commits/change';
import { batchedTexts } from '../git/old-texts';
import type { Package, Project } from '../project/project';
import { RECENT } from '../releases/release';
import { memoized } from '../support/collections';
import { warning, type Warning } from '../support/problem';
import type { PastRelease } from './habits';
import type { PackageHistory } from './ledger';
import { ledgerOf } from './package-history';
import { pastReleases, readPast, withHabits } from './past';
import { revised, type Row } from './row';

interface Rule {
  key: 'belowOne' | 'defaultBump';
  /** What the tool would do. */
  outcome: string;
  decides: (changes: readonly Change[], pkg: Package) => boolean;
  /** The latest of these releases that the tool would not have made, if they are enough to doubt it. */
  against: <Release extends PastRelease>(past: readonly Release[]) => Release | undefined;
  undo: (change: Change) => Change;
}

const isRaised = ({ kind, level, breaking, isExplicit, isHinted }: Change): boolean =>
  kind === 'commit' && level === 'major' && Boolean(breaking && isExplicit && !isHinted);
const hasOnlyUntyped = (changes: readonly Change[]): boolean =>
  changes.some(({ isGuess }) => isGuess) && !changes.some(({ level, version }) => level ?? version);

const RULES: Rule[] = [
  {
    key: 'belowOne',
    outcome: 'make a breaking change 1.0.0',
    decides: (changes, { lastStable }) => lastStable?.version.release[0] === 0 && changes.some(isRaised),
    against: (past) => past.find(({ changes }) => changes.some(({ breaking }) => breaking)),
    undo: (change) => (isRaised(change) ? { ...change, isExplicit: false, reason: undefined } : change),
  },
  {
    key: 'defaultBump',
    outcome: 'not release commits that have no type',
    decides: hasOnlyUntyped,
    // One may be a pull request whose text the tool read instead, which a clone cannot show.
    against(past) {
      const recent = past.slice(0, RECENT);
      const untyped = recent.filter(({ changes }) => hasOnlyUntyped(changes));
      return untyped.length * 2 > recent.length ? untyped[0] : undefined;
    },
    undo: (change) =>
      change.isGuess
        ? { ...change, level: 'patch', section: undefined, basis: 'it has no conventional type, so a patch is assumed' }
        : change,
  },
];

export async function withToolHabits(
  project: Project,
  histories: Map<Package, PackageHistory>,
): Promise<{ of: Map<Package, PackageHistory>; warnings: Warning[] }> {
  const { config, otherTools, repository } = project;
  const { leader, keys = [] } = otherTools ?? {};
  const result = { of: new Map(histories), warnings: [] as Warning[] };
  if (!leader || config.changeFilesOnly) return result;
  const isTools = (key: Rule['key'], { settings, toolSettings }: Package): boolean =>
    leader.configWithout[key] === undefined &&
    (keys.includes(key) ||
      (key === 'belowOne' &&
        settings.belowOne?.breaking === toolSettings?.belowOne?.breaking &&
        toolSettings !== undefined));

  const guessing = { ...config, defaultBump: undefined };
  for (const [pkg, history] of histories) {
    const rule = RULES.find(({ key, decides }) => isTools(key, pkg) && decides(history.stableChanges, pkg));
    const reading = rule && (await readPast(project, [pkg]));
    const release = reading && rule.against(pastReleases(reading, pkg));
    if (!release || (await batchedTexts(repository.reader)(release.tag.commit, leader.file)) === undefined) continue;
    const undo = memoized((row: Row) => revised(row, rule.undo));
    const undone = { ...history, ...ledgerOf(history.rows.map(undo), history.stableRows.map(undo)) };
    // Without the tool's rule, the bump of a commit with no type is guessed as in any project.
    const guessed =
      rule.key === 'defaultBump' ? await withHabits(project, new Map([[pkg, undone]]), guessing) : undefined;
    result.of.set(pkg, guessed?.get(pkg) ?? undone);
    const message = `${leader.file}: for ${pkg.name}, ${leader.name} would ${rule.outcome}. ${release.tag.name} did not follow that rule, so this release does not either.`;
    result.warnings.push(
      warning('other-tool', message, `To decide, set "${rule.key}" in the config.`, { path: leader.file }),
    );
  }
  return result;
}
