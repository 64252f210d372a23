// Warnings about a plan's edits and tags.
import { changelogFor, outlineOf, type Changelog } from '../changelog/outline';
import { writtenNotes } from '../changelog/written-notes';
import { leftAloneWarnings } from '../conventions/learn';
import { listsWithoutNotes } from '../plan/list-entries';
import type { PackageRelease } from '../plan/package-release';
import { admits } from '../plan/pin-moves';
import { editsOf, stepsOf } from '../plan/plan';
import type { Draft } from '../plan/plan-release';
import { isTagged } from '../project/package-version';
import type { Project } from '../project/project';
import { floatingTagsOf } from '../releases/floating';
import { once, pluck, unique } from '../support/collections';
import { isReleaseRecord } from '../support/path-kind';
import { isWithin } from '../support/paths';
import { warning, type Warning } from '../support/problem';
import { listed } from '../support/text';
import { nextVersion } from '../version/bump';
import { compareNumbers } from '../version/parts';
import { LEVELS } from '../version/scheme';
import { doubtfulBump } from './ledger';
import { driftedManifests, missingFromFootprint, unchangedManifests } from './not-updated';

const RECENT_SECTIONS = 5;

export function warningsFor({ context, plan, releases, enabled, isLeftOut }: Draft): Warning[] {
  const { project, options } = context;
  const edited = new Set(editsOf(plan).map(({ path }) => path));
  // A hook may be what changes the other files.
  const hasHook = stepsOf(plan, 'command').some(({ editsFiles }) => editsFiles);
  // A dependent's files change only in releases that update its requirement, so they are not expected every time.
  const ofDependents = once(
    () =>
      new Set(
        project.packages.flatMap(({ pins }) => pins.flatMap(({ from, sites }) => [from.path, ...pluck(sites, 'path')])),
      ),
  );
  // The wizard's "always" puts the config into a release commit.
  const isUntouched = (path: string): boolean =>
    path !== project.file &&
    !edited.has(path) &&
    !ofDependents().has(path) &&
    !isLeftOut(path) &&
    !isReleaseRecord(path) &&
    !(
      project.config.moveMembers === 'changed' &&
      releases.some(({ conventions }) => conventions.leftBehind?.some(({ dir }) => isWithin(dir, path)))
    );
  const withoutNotes = releases.filter(
    ({ notes, history, version, follows }) =>
      (notes === '' || notes === project.config.emptyNote) &&
      !follows &&
      !hasEmptySection(history.changelog) &&
      edited.has(changelogFor(history.changelog, version)?.path ?? ''),
  );
  return [
    ...(hasHook
      ? []
      : releases.flatMap((release) => [
          ...unchangedManifests(release, project),
          ...driftedManifests(release, project, isUntouched),
        ])),
    ...leftAloneWarnings(new Map(releases.map((release) => [release.package, release.conventions]))),
    ...prereleaseDependents(project, releases),
    ...latin1ChangeFiles(releases),
    ...releases.flatMap(unreadUnreleased),
    ...releases.flatMap((release) => skippedRelease(context, release)),
    ...(enabled.tag ? newTagFamilies(project, releases) : []),
    ...releases
      .flatMap(listsWithoutNotes)
      .filter((path) => edited.has(path))
      .map((path) =>
        warning(
          'empty-notes',
          `The new entry in ${path} has no text, since there are no notes for users.`,
          "Write some in the changelog's Unreleased section, or with e in the wizard's preview.",
          { path },
        ),
      ),
    ...((options.bump ?? 'auto') === 'auto' ? releases.flatMap((release) => doubtfulBump(context, release)) : []),
    ...(hasHook || edited.size === 0 ? [] : missingFromFootprint(releases, isUntouched)),
    ...(withoutNotes.length > 0
      ? [
          warning(
            'empty-notes',
            `The changelog gets an empty section for ${listed(withoutNotes.map(({ tag }) => tag))}, since none of the changes goes into the notes.`,
            'Write notes under Unreleased, or pass --no-changelog.',
          ),
        ]
      : []),
  ];
}

/** No beta can follow 1.5.0-rc.1, so `minor --preid beta` goes on to 1.6.0-beta.0. */
function skippedRelease(context: Draft['context'], { package: pkg, version }: PackageRelease): Warning[] {
  const { current } = pkg;
  const level = LEVELS.find((name) => name === context.options.bump);
  if (!level || !version.pre || !current?.pre || compareNumbers(version.release, current.release) === 0) return [];
  const stable = nextVersion(level, { scheme: pkg.scheme, current, level, released: [], date: context.project.date });
  if (compareNumbers(stable.release, current.release) !== 0 || isTagged(pkg, stable)) return [];
  const message = `${version.text} skips ${stable.text}, since no such pre-release can follow ${current.text}.`;
  return [warning('doubtful-bump', message, `To stay with ${stable.text}, use prerelease without --preid.`)];
}

/** Where each version has a file of its own, the joined changelog is only written to. */
function unreadUnreleased({ history: { changelog }, version }: PackageRelease): Warning[] {
  const { joined, pathOf } = changelog?.split ?? {};
  if (!joined || writtenNotes(joined) === undefined) return [];
  const message = `The text under Unreleased in ${joined.path} is not part of this release.`;
  return [warning('uncounted-changes', message, `Move it to ${pathOf?.(version.text)}.`, { path: joined.path })];
}

/** Text from an unknown code page may come out garbled in the notes, and the release deletes the original. */
function latin1ChangeFiles(releases: readonly PackageRelease[]): Warning[] {
  const paths = releases
    .flatMap(({ history }) => pluck(history.changeFiles, 'file'))
    .flatMap(({ path, encoding }) => (encoding === 'latin1' ? path : []));
  return paths.length > 0
    ? [
        warning(
          'legacy-notes',
          `Not in UTF-8, and so read as Latin-1: ${listed(unique(paths))}.`,
          'If the notes are garbled, save it as UTF-8.',
          { path: paths[0] },
        ),
      ]
    : [];
}

/** A project that has only ever tagged its main package may not want tags for the others. */
function newTagFamilies({ packages, config }: Project, releases: readonly PackageRelease[]): Warning[] {
  const [main, ...others] = packages.filter((pkg) => pkg.releases.length > 0);
  const tags = releases.filter(({ package: pkg }) => !pkg.isMain && !pkg.isUntagged).map(({ tag }) => tag);
  return main?.isMain && others.length === 0 && !config.packages && tags.length > 0
    ? [
        warning(
          'new-tag-family',
          `So far only ${main.name} has had tags, and this release starts others: ${listed(tags)}.`,
          `To release it alone, pass -p ${main.name}.`,
        ),
      ]
    : [];
}

/** A tag such as v1 that is on the last release's commit is probably meant to follow. */
export function floatingTagWarnings({ context: { project }, releases, enabled }: Draft): Warning[] {
  if (project.config.floatingTags !== undefined || !enabled.tag) return [];
  const commits = new Map(project.tags.map(({ name, commit }) => [name, commit]));
  return releases.flatMap(({ package: { lastStable }, tag, version }) => {
    const left = floatingTagsOf(tag, version, ['major', 'minor']).filter(
      ({ name }) => name !== lastStable?.tag.name && commits.has(name) && commits.get(name) === lastStable?.tag.commit,
    );
    const parts = JSON.stringify(pluck(left, 'part'));
    return left.length > 0
      ? warning(
          'floating-tag-left',
          `${listed(pluck(left, 'name'))} followed ${lastStable?.tag.name}, and will not move to ${tag}.`,
          `Set "floatingTags" in the config to ${parts}, or to false.`,
        )
      : [];
  });
}

function prereleaseDependents(project: Project, releases: readonly PackageRelease[]): Warning[] {
  const released = new Set(pluck(releases, 'package'));
  const waiting = project.packages.filter((pkg) => pkg.current?.pre && !pkg.isIgnored && !released.has(pkg));
  return releases.flatMap(({ package: pkg, version }) => {
    const left = waiting.filter((dependent) =>
      pkg.pins.some((pin) => dependent.manifests.includes(pin.from) && !pin.isDevelopment && !admits(pin, version)),
    );
    const names = listed(left.map(({ name, current }) => `${name} ${current?.text}`));
    return left.length > 0
      ? warning(
          'dependent-left-behind',
          `${names} ${left.length > 1 ? 'stay' : 'stays'} published with ${pkg.name} ${pkg.current?.text}.`,
          'To make every pre-release stable, run release-wizard release at the root.',
        )
      : [];
  });
}

/** Whether a recent section is empty. Generated changelogs often have such sections, so another needs no warning. */
function hasEmptySection(changelog: Changelog | undefined): boolean {
  const released = changelog ? outlineOf(changelog).sections.filter(({ isPending }) => !isPending) : [];
  // The first release often has no notes.
  return released
    .slice(0, -1)
    .slice(0, RECENT_SECTIONS)
    .some(({ body }) => body.first === body.after);
}
