// What people have written in a changelog.
import { categoryOf, levelOfTitle } from '../commits/categories';
import type { Change } from '../commits/change';
import type { ChangeRules } from '../commits/change-rules';
import type { SourceFile } from '../files/project-files';
import { habitOf } from '../support/habit';
import { highestLevel, type Level } from '../version/scheme';
import { releasedSections } from './imitate';
import {
  numbersOf,
  outlineOf,
  ownSection,
  sectionOf,
  textOf,
  unreleasedSection,
  type Outline,
  type Section,
} from './outline';

const BOILERPLATE =
  /<!--[^]*?-->|^[^a-z\d\n]*(none|nothing|n\/a|tb[ad]|no (unreleased |notable )?changes)( yet| so far)?[^a-z\d\n]*$|^[ \t*+-]*(\\?\[[\w ,.-]+\\?\]|\.{3})?[ \t]*$/gim;
/** In a file with no subheadings, a line such as "Added:" or "**Features**" is one. */
const LABEL = /^[ \t]*(?:[*_]{2}([\w ]+):?[*_]{2}:?|([\w ]+):|\* (\w+(?: changes)?))[ \t]*$/gm;

const hasContent = (text: string): boolean => text.replace(BOILERPLATE, '').trim() !== '';

/** A section's parts that have text in them, each with its subheading. */
function filledParts(outline: Outline, { body, subheadings }: Section): { title: string; text: string }[] {
  return [{ title: '', after: body.first }, ...subheadings]
    .map(({ title, after }, index) => ({
      title,
      text: textOf(outline, { first: after, after: subheadings[index]?.first ?? body.after }),
    }))
    .filter(({ text }) => hasContent(text));
}

/** Undefined for a section with only empty subheadings, comments, "None yet" or "[Describe the change]". */
export function notesIn(outline: Outline, section: Section | undefined): string | undefined {
  if (!section || filledParts(outline, section).length === 0) return undefined;
  const text = textOf(outline, section.body).trimEnd();
  const indent = /^[ \t]*/.exec(text)?.[0] ?? '';
  return indent ? text.replace(new RegExp(`^${indent}`, 'gm'), '') : text;
}

/** The text under a version's heading. */
export function releasedNotes(file: SourceFile, version: string): string | undefined {
  const outline = outlineOf(file);
  return notesIn(outline, sectionOf(outline, version));
}

/** What the maintainers have written for a coming release: under its own heading, or else under Unreleased. */
export function writtenNotes(file: SourceFile, version?: string): string | undefined {
  const outline = outlineOf(file);
  const versionNotes = version === undefined ? undefined : notesIn(outline, ownSection(outline, version));
  return versionNotes ?? notesIn(outline, unreleasedSection(outline, version));
}

/** The bump that the subheadings under Unreleased call for: "Removed" is major, "Added" minor, "Fixed" patch. */
export function unreleasedChanges(file: SourceFile, { learn = true, defaultBump }: ChangeRules = {}): Change[] {
  const outline = outlineOf(file);
  const section = unreleasedSection(outline);
  const written = section && levelOfSection(outline, section);
  if (!section || !written) return [];
  const change: Change = {
    source: file.path,
    kind: 'changelog',
    description: `Unreleased section of ${file.path}`,
    level: written,
    basis: 'it has text, and its headings decide the bump',
  };
  // A pending section titled 1.5.0 asks for at least a minor bump, so that it is not released as 1.4.3.
  const isNumberedMinor = section.version !== undefined && !numbersOf(section.version.text)[2];
  if (written === 'patch' && isNumberedMinor) return [{ ...change, level: 'minor' }];
  if (!learn || defaultBump !== undefined) return [change];

  if (written === 'patch') {
    const entries = filledParts(outline, section).flatMap(({ title, text }) =>
      title ? [] : (text.match(/(?<=^\s*[-*+] +).*/gm) ?? []),
    );
    const adds = entries.some((entry) => categoryOf(entry, []) === 'feat');
    return [adds ? { ...change, level: 'minor', reason: `the ${change.description} adds something` } : change];
  }
  return [written === 'major' ? { ...change, ...breakingHabit(outline) } : change];
}

/** Some projects put headings such as "Removed" into minor releases as a rule. */
function breakingHabit(outline: Outline): Pick<Change, 'level' | 'reason'> | undefined {
  const habit = habitOf(releasedSections(outline), (section) => {
    const version = section.version?.text ?? '';
    const breaks = /^[1-9][\d.]*$/.test(version) && levelOfSection(outline, section) === 'major';
    return breaks ? numbersOf(version).slice(1).some(Boolean) : undefined;
  });
  if (!habit?.value) return undefined;
  const reason = `${habit.hits} of the last ${habit.of} releases whose notes list a breaking change or a removal were not major`;
  return { level: 'minor', reason };
}

function levelOfSection(outline: Outline, section: Section): Level | undefined {
  const parts = filledParts(outline, section);
  const titles = parts.flatMap(({ title, text }) => [
    title,
    ...[...text.matchAll(LABEL)].map(([, bold, plain, bullet]) => bold ?? plain ?? bullet ?? ''),
    ...(/^\s*[-*+] +\W*breaking( change)?\W*[:\]]/im.test(text) ? ['breaking'] : []),
  ]);
  return parts.length === 0 ? undefined : (highestLevel(titles.map(levelOfTitle)) ?? 'patch');
}

/**
 * What a release left under Unreleased, such as "None yet". False if the heading was gone. Undefined if the file shows
 * no convention: it lacks the release's section, or has real notes under Unreleased.
 */
export function unreleasedAfter(file: SourceFile, version: string): string | false | undefined {
  const outline = outlineOf(file);
  const section = unreleasedSection(outline);
  if (!sectionOf(outline, version)) return undefined;
  if (!section) return false;
  return notesIn(outline, section) === undefined ? textOf(outline, section.body) : undefined;
}

/** The version of the newest section, if it is finished and nothing has been written above it since. */
export function newestWrittenVersion(file: SourceFile): string | undefined {
  const outline = outlineOf(file);
  const newest = outline.sections.find((section) => !section.isPending || notesIn(outline, section) !== undefined);
  if (!newest?.version || newest.isPending) return undefined;
  // "2.0.0 Beta 1" is not 2.0.0.
  const rest = newest.heading.title.slice(newest.version.end);
  return /^[\s\]_~:([–—-]*(alpha|beta|rc|release candidate|pre(view|-?release)?|milestone)(?![a-z])/i.test(rest)
    ? undefined
    : newest.version.text;
}

/** In brackets, or right after the version or the date. "Handle yanked crates" is only a title. */
const YANKED = /([[(*_~]\s*|[\d)\]][\s:–—-]+)(yanked|retracted|withdrawn)(?![a-z]| (?!due|because|from|on\b)[a-z\d])/i;

/** The versions whose heading says [YANKED], as Keep a Changelog marks a release that was pulled. */
export function yankedVersions(file: SourceFile): string[] {
  return outlineOf(file).sections.flatMap(({ heading, version }) =>
    version && YANKED.test(heading.title) ? version.text : [],
  );
}
