import { styleOf } from '../changelog/changelog';
import type { Markup } from '../changelog/headings';
import { renderNotes } from '../changelog/notes';
import type { PackageHistory } from '../changes/ledger';
import { conventionsOf } from '../conventions/learn';
import type { FoundManifest } from '../detectors/detector';
import type { Tag } from '../git/types';
import { laggingMembers, sitesOfLagging, unchangedMembers, withoutMembers } from '../project/moving-members';
import type { Conventions } from '../project/project';
import { latestFor, pluck } from '../support/collections';
import { fill, type Placeholders } from '../support/placeholders';
import { usageError } from '../support/problem';
import { printable } from '../support/text';
import { isStable, type Version } from '../version/scheme';
import { NO_CHOICES, tagMessageKey, takenVersions, type Choices, type ReleaseContext } from './context';
import { leftAloneIn, withTakenIn, type LeftAlone } from './left-alone';
import { historyOf } from './next-version';
import { editedNotes, noteEditsOf } from './note-edits';
import { placeholdersFor } from './placeholders';
import type { NextRelease } from './releases';

/** One package's release, with everything that its edits and steps are made from. */
export interface PackageRelease extends NextRelease {
  history: PackageHistory;
  conventions: Conventions;
  tag: string;
  /** Set if the release was made earlier, and only what follows its tag is planned. */
  existingTag?: Tag;
  /** In Markdown. The `notes` placeholder has them unescaped. */
  notes: string;
  editedNotes?: string;
  /** The lines and manifests that are not bumped by default, including those that the user has chosen to bump. */
  leftAlone: LeftAlone[];
  /** A template. */
  editedTagMessage?: string;
  /** Registries and forges may call it the latest: it is stable, no higher one is out, and its branch has no dist-tag. */
  isLatest: boolean;
  /** The npm dist-tag that the config gives its branch. */
  distTag?: string;
  values: Placeholders;
  /** The development version that a second commit opens. */
  nextDevelopment?: { version: Version; values: Placeholders };
}

/** Adds each release's tag, notes and messages, as the project's earlier releases had them. */
export async function describeReleases(
  context: ReleaseContext,
  releases: readonly NextRelease[],
  choices = NO_CHOICES,
): Promise<PackageRelease[]> {
  const learned = await conventionsOf(context.project, pluck(releases, 'package'));
  return releases.map((release) => {
    const { name } = release.package;
    const inputs = [context, noteEditsOf(choices, name), choices.takenIn, choices.messages?.[tagMessageKey(name)]];
    return described(release, inputs, () => describeRelease(context, release, learned.get(release.package), choices));
  });
}

/** Cached, since a key press in the wizard changes the notes of one package at most, and there may be hundreds. */
const described = latestFor<PackageRelease>();

function describeRelease(
  context: ReleaseContext,
  next: NextRelease,
  learned: Conventions | undefined,
  choices: Choices,
): PackageRelease {
  const { package: pkg, version } = next;
  const history = historyOf(context, pkg);
  const { changes, written, edited } = editedNotes(next, history, noteEditsOf(choices, pkg.name));
  const leftAlone = learned ? leftAloneIn(context.project, learned) : [];
  const takenIn = leftAlone.filter(({ key }) => choices.takenIn?.includes(key));
  const usual = withTakenIn(learned ?? { sites: pkg.sites }, takenIn);
  const conventions = context.project.config.moveMembers === 'changed' ? withoutUnchanged(usual, next, history) : usual;
  const notesAs = (markup: Markup): string =>
    printable(written ?? renderNotes(changes, markup, styleOf(history.changelog, markup)));
  const values = {
    ...placeholdersFor(context, pkg, version),
    notes: notesAs('plain'),
  };
  const tag = fill('${tag}', values);
  const notes = notesAs('markdown');
  const isLatest =
    isStable(version) &&
    (context.project.branchKind.distTag ?? 'latest') === 'latest' &&
    takenVersions(context).isHighest(pkg, version);
  const release = {
    ...next,
    changes,
    isLatest,
    distTag: context.project.branchKind.distTag,
    history,
    conventions,
    tag,
    notes,
    editedNotes: edited,
    leftAlone,
    editedTagMessage: choices.messages?.[tagMessageKey(pkg.name)],
    values,
  };

  // A learned development version was only ever seen after stable releases.
  return withNextDevelopment(context, release, isStable(version) ? conventions.postRelease : undefined);
}

/**
 * The members that "moveMembers" does not bump. If the files are already bumped, those that still have an older
 * version.
 */
export function membersLeftBy({ package: pkg, version }: NextRelease, history: PackageHistory): FoundManifest[] {
  if (version.text === pkg.current?.text) return laggingMembers(pkg);
  return pkg.last ? unchangedMembers(pkg, history.changedPaths(), pkg.last.version, version) : [];
}

function withoutUnchanged(conventions: Conventions, release: NextRelease, history: PackageHistory): Conventions {
  const left = membersLeftBy(release, history);
  return {
    ...conventions,
    sites: withoutMembers([...conventions.sites, ...sitesOfLagging(release.package)], left),
    leftBehind: [...(conventions.leftBehind ?? []), ...left],
  };
}

/** `usual` is the template that applies unless the config has one. */
export function withNextDevelopment(
  context: ReleaseContext,
  release: PackageRelease,
  usual: string | undefined,
): PackageRelease {
  const { package: pkg, version, tag, values } = release;
  // A file with a `postRelease` of its own needs the second commit, even if the version stays.
  const forFiles = pkg.settings.files?.some((entry) => entry.postRelease) && '${version}';
  const template = pkg.settings.postRelease ?? usual ?? forFiles;
  if (!template) return release;
  const text = fill(template, values);
  const nextDevelopment = pkg.scheme.parse(text);
  if (!nextDevelopment) {
    throw usageError(
      'invalid-config',
      `"postRelease" gives "${text}", which is not a valid ${pkg.scheme.name} version.`,
      `Use a template such as \${nextPatch}${pkg.scheme.development}.`,
    );
  }
  const nextValues = { ...placeholdersFor(context, pkg, nextDevelopment), previousVersion: version.text, tag };
  return { ...release, nextDevelopment: { version: nextDevelopment, values: nextValues } };
}
