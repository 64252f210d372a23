// A changelog as a list of sections: one for each release, and those for what is yet to come.
import type { SourceFile } from '../files/project-files';
import { dateIn, versionsBesideDate, type TextSpan } from '../formats/versions-in-text';
import { groupBy, memoized } from '../support/collections';
import { parseAny } from '../version/detect-scheme';
import { compareNumbers, versionKey } from '../version/parts';
import {
  isBlank,
  linesOf,
  markedHeadings,
  markupOf,
  unmarkedHeadings,
  type Heading,
  type Line,
  type Markup,
} from './headings';

/** A changelog, plus facts from git that its text does not show. */
export interface Changelog extends SourceFile {
  /** The versions whose section looks pending, such as "1.0.1-dev.1", although they have a tag. */
  tagged?: readonly string[];
  /** The version of a newest section that looks finished, although it was never released. */
  draft?: string;
  /** Entries that a merge put into a released section. The release takes them out, and has them among its changes. */
  misplaced?: readonly { version: string; key: string }[];
  /** For a file with no section yet: its headings are to name the bump, under this title. */
  byBump?: { title: string };
  /** The config's line for a release with nothing to list. */
  emptyNote?: string;
  /** The coming release's notes, carried over from a pull request. `version` is the section that now holds them. */
  proposed?: { notes: string; version?: string };
  /** Set if each version has a file of its own. The text is then those files joined, and `path` is their template. */
  split?: SplitChangelog;
}

export interface SplitChangelog {
  pathOf: (version: string) => string;
  /** Newest first. Each text starts with the version's heading. */
  sections: { version: string; text: string }[];
  /** The newest file has only notes, so a new one gets no heading either. */
  isHeadless: boolean;
  /** A single changelog kept beside these files. It has the last release, so it gets the next one too. */
  joined?: SourceFile;
}

/** The changelog, with `path` set to the file that this version's section is written to. */
export function changelogFor(changelog: Changelog | undefined, version: { text: string }): Changelog | undefined {
  return changelog?.split ? { ...changelog, path: changelog.split.pathOf(version.text) } : changelog;
}

/** One release's part of a changelog. `first`, `dateLine` and `body` are line indexes. */
export interface Section {
  heading: Heading;
  /** Within the title. Absent for Unreleased. */
  version?: TextSpan;
  /** The section is marked as not released yet, as in "Unreleased", "1.5.0 (TBD)" or "1.5.0-dev". */
  isPending: boolean;
  /** It has a placeholder such as "TBD" where its date would be, even if it has been released. */
  lacksDate: boolean;
  /** Where it starts: at the heading, or at an anchor above it. */
  first: number;
  /** A line under the heading that holds only the date, or a placeholder for it. */
  dateLine?: number;
  /** Its text, without blank lines around it. */
  body: { first: number; after: number };
  subheadings: Heading[];
}

export interface Outline {
  text: string;
  markup: Markup;
  lines: Line[];
  headings: Heading[];
  /** Newest first, whatever the order in the file. */
  sections: Section[];
  isOldestFirst: boolean;
  /** See `Changelog.draft`. */
  draft?: Section;
  proposed?: Changelog['proposed'];
  isByBump?: boolean;
  emptyNote?: string;
}

/** Placeholders for a release date that is not known yet. */
export const NO_DATE =
  /\b(unreleased|not (yet )?released( yet)?|in (development|progress)|upcoming|pending|tb[ad]|yyyy-mm-dd|releasedate)\b|[\dx?]{4}-[\dx?]{2}-[x?_]{2}|\?{3,}|(?<=\d[\])]? +(?:[-–—] +|[([])?)(dev|devel|development|wip|draft|next)(?=[)\]]?\s*$)/i;
export const LINK_DEFINITION = /^ {0,3}\[([^\]]+)\]:\s*\S/;
const UNRELEASED =
  /^\W*((v?next|dev(elopment)?|main|master|head|trunk|pending|upcoming|in development)( (release|version|changes|branch))?\W*$|(\S+ +){0,2}\W*(unreleased|development version|not yet released)\b)/i;
const FILLER =
  /<[^>]*>|\b(v|ver|version|release|changes|what's|new|in|for)\b|\b(jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)\w* \d/gi;
const DATE_LINE = /^[\s*_(:]*(released?( on| date)?|date)?[\s*_:]*\0[\s*_).]*$/i;
const ANCHOR = /^(\.\. _.*:|<a (name|id)=.*|\(.*\)=|\[\[.*\]\])\s*$/;

export const outlineOf = memoized(readOutline);

function readOutline(file: Changelog): Outline {
  const markup = markupOf(file);
  const lines = linesOf(file.text);
  const headings = markedHeadings(lines, markup);
  const marked = sectionHeadings(headings);
  const unmarked = marked.length > 0 ? [] : sectionHeadings(unmarkedHeadings(lines)).filter(isOnlyTitle);
  const starts = [...marked, ...unmarked].map((entry) => ({ ...entry, first: startOf(entry, lines) }));
  let nextHeading = 0;
  const sections = starts.map((entry, index): Section => {
    const { heading, version } = entry;
    const limit = starts[index + 1]?.first ?? lines.length;
    const inner: Heading[] = [];
    for (let other; (other = headings[nextHeading]) && other.first < limit; nextHeading++)
      if (other.first > heading.first) inner.push(other);
    // Some tools put a release and its "Bug Fixes" at the same heading level, so a category does not end a section.
    const outer = inner.find(
      ({ level, title }) => level < heading.level || (level === heading.level && !isCategory(title)),
    );
    const end = marked.length > 0 ? (outer?.first ?? limit) : limit;
    const { dateLine, body } = bodyOf(lines, heading.after, end, index === starts.length - 1);
    const lacksDate = NO_DATE.test(heading.title) || NO_DATE.test(lines[dateLine ?? -1]?.text ?? '');
    const isPending =
      !version || ((lacksDate || /dev|snapshot|wip/i.test(version.text)) && !file.tagged?.includes(version.text));
    return { ...entry, isPending, lacksDate, dateLine, body, subheadings: inner.filter(({ first }) => first < end) };
  });
  const numbers = sections.flatMap(({ version }) => (version ? [numbersOf(version.text)] : []));
  // Pre-releases of one version have the same numbers, and count for neither direction.
  const steps = numbers.map((later, index) => compareNumbers(later, numbers[index - 1] ?? later));
  const isOldestFirst = steps.reduce((sum, step) => sum + step, 0) > 0 && sections[0]?.isPending === false;
  return {
    text: file.text,
    markup,
    lines,
    headings,
    sections: isOldestFirst ? sections.toReversed() : sections,
    isOldestFirst,
    proposed: file.proposed,
    isByBump: file.byBump !== undefined,
    emptyNote: file.emptyNote,
    draft: sections.find(({ version }) => version && version.text === file.draft),
  };
}

type SectionHeading = Pick<Section, 'heading' | 'version'>;

/** A heading with a version starts a release's section, unless it reads like "Upgrading from 1.2". */
function sectionHeadings(headings: readonly Heading[]): SectionHeading[] {
  const named = headings.map((heading) => {
    const isUnreleased = UNRELEASED.test(heading.title.replace(/\]\(.*?\)/g, ']'));
    const version = versionOfTitle(heading.title.replace(/\]\(.*?\)/g, (link) => ' '.repeat(link.length)));
    const before = heading.title.slice(0, version?.start ?? 0).replace(FILLER, '');
    return { heading, version, isUnreleased, words: (before.toLowerCase().match(/[a-z][\w@/.-]*/g) ?? []).join(' ') };
  });
  const byWords = groupBy(named, ({ version, words }) => version && words);
  const accepted: typeof named = [];
  for (const entry of named) {
    const { heading, version, words, isUnreleased } = entry;
    const outer = accepted.at(-1);
    const isNested = outer !== undefined && heading.level > outer.heading.level && words !== outer.words;
    const isRepeated = (byWords.get(words)?.length ?? 0) > 1;
    const isPackageName =
      !/upgrad|migrat|since/.test(words) && (isRepeated || !/ |changelog|notes|history|news/.test(words));
    const isReleaseTitle = words === '' || (!isNested && isPackageName);
    const isInside = outer?.version !== undefined && heading.level > outer.heading.level;
    if (version ? isReleaseTitle && !(isInside && isQuoted(version, outer.version)) : isUnreleased && !isInside)
      accepted.push(entry);
  }
  return accepted.map(({ heading, version }) => ({ heading, version }));
}

/** With its whole label, whatever that is: `2.0.0-3` and `2.0.0-nightly.3` are not 2.0.0. */
function versionOfTitle(title: string): TextSpan | undefined {
  const [version] = versionsBesideDate(title);
  if (!version) return undefined;
  const label =
    /^(?:[-+][a-z\d]+|\.(?:RELEASE|BUILD|GA)\b)(?:[-.+][a-z\d]+)*/i.exec(title.slice(version.end))?.[0] ?? '';
  const text = version.text + label;
  const isLabel = label !== '' && !dateIn(label) && !NO_DATE.test(label) && parseAny(text) !== undefined;
  return isLabel ? { ...version, end: version.end + label.length, text } : version;
}

/** A patch release may be a subheading of its minor release. `### 7.0.0` under `## 1.5.0` is from somebody's note. */
function isQuoted(inner: TextSpan, outer: TextSpan | undefined): boolean {
  const [own = [], above = own] = [inner, outer].map((version) => version && numbersOf(version.text).slice(0, 2));
  return compareNumbers(own, above) > 0 && !/^\d+\.0$/.test(outer?.text ?? '');
}

/** Tells a heading from a sentence that starts with a version, such as "1.2 was the last to run on XP". */
function isOnlyTitle({ heading: { title }, version }: SectionHeading): boolean {
  return (title.slice(version?.end ?? 0).match(/\b[a-z]{2,}\b/g) ?? []).length < 3;
}

function isCategory(title: string): boolean {
  return /^\W*(added|changed?|changes|deprecat|removed|fix|security|(new )?features?|bug ?fix|breaking|perf|revert|enhance|improve|doc|misc|other)/i.test(
    title,
  );
}

function startOf({ heading, version }: SectionHeading, lines: readonly Line[]): number {
  const above = heading.first - (isBlank(lines[heading.first - 1]) ? 2 : 1);
  const text = lines[above]?.text ?? '';
  return version && ANCHOR.test(text) && text.replace(/\D/g, '').includes(version.text.replace(/\D/g, ''))
    ? above
    : heading.first;
}

function bodyOf(
  lines: readonly Line[],
  from: number,
  end: number,
  isLast: boolean,
): Pick<Section, 'dateLine' | 'body'> {
  const nextText = (index: number): number => {
    while (index < end && isBlank(lines[index])) index++;
    return index;
  };
  const opening = nextText(from);
  const text = opening < end ? (lines[opening]?.text ?? '') : '';
  const date = text.length < 50 ? (NO_DATE.exec(text)?.[0] ?? dateIn(text)?.text) : undefined;
  const dateLine = date !== undefined && DATE_LINE.test(text.replace(date, '\0')) ? opening : undefined;
  const start = dateLine === undefined ? from : dateLine + 1;
  // Link definitions at the end belong to the whole file, not to the last section.
  const isOutside = (line: Line | undefined): boolean =>
    isBlank(line) || (isLast && (LINK_DEFINITION.test(line?.text ?? '') || /^<!--.*-->$/.test(line?.text ?? '')));
  let after = end;
  while (after > start && isOutside(lines[after - 1])) after--;
  return { dateLine, body: { first: Math.min(nextText(start), after), after } };
}

export function numbersOf(version: string): number[] {
  return (/^[\d.]*\d/.exec(version)?.[0] ?? '').split('.').map(Number);
}

/** The section of a version, in whatever spelling. */
export function sectionOf(outline: Outline, version: string): Section | undefined {
  return sectionsOf(outline, version)[0];
}

/** There is more than one only in a damaged file. */
export function sectionsOf({ sections }: Outline, version: string): Section[] {
  const keyOf = (text: string): string => {
    const parsed = parseAny(text);
    return parsed ? `${versionKey(parsed)} ${parsed.build ?? ''}` : text;
  };
  const [numbers, key] = [numbersOf(version), keyOf(version)];
  return sections.filter(({ heading, version: written }) => {
    if (!written || compareNumbers(numbersOf(written.text), numbers) !== 0) return false;
    // Compare the whole word, because a pre-release can have any label: 2.0.0-nightly.3 is not 2.0.0.
    const whole = /^[\w.+-]*[a-z\d]/i.exec(heading.title.slice(written.start))?.[0] ?? '';
    return (
      keyOf(/^[-+][a-z]/i.test(whole.slice(written.text.length)) ? whole : written.text) === key || whole === version
    );
  });
}

/** The section that was written for a coming release: under its number, or under another that was never released. */
export function ownSection(outline: Outline, version: string): Section | undefined {
  const { draft } = outline;
  const [drafted, numbers] = [numbersOf(draft?.version?.text ?? ''), numbersOf(version)];
  // A draft of 1.5.0 is not used for 1.5.0-rc.1, nor a draft of 2.0.0 for 1.5.0.
  const isForLater = compareNumbers(drafted, numbers) === 0 || (drafted[0] ?? 0) > (numbers[0] ?? 0);
  const replaced = outline.proposed?.version === undefined ? undefined : sectionOf(outline, outline.proposed.version);
  return sectionOf(outline, version) ?? replaced ?? (isForLater ? undefined : draft);
}

/**
 * Unreleased, or else a section at the top that is still waiting for its date. A section for a later major version is
 * only a plan: "2.0.0 (TBD)" is skipped when releasing 1.5.0.
 */
export function unreleasedSection({ sections }: Outline, version?: string): Section | undefined {
  const firstReleased = sections.findIndex(({ isPending }) => !isPending);
  const pending = sections.slice(0, firstReleased === -1 ? undefined : firstReleased);
  const majorOf = (text = ''): number => numbersOf(text)[0] ?? 0;
  return (
    pending.find((section) => !section.version) ??
    pending.findLast((section) => version === undefined || majorOf(section.version?.text) <= majorOf(version))
  );
}

/** With `\n` for every line end. */
export function textOf({ text, lines }: Outline, { first, after }: Section['body']): string {
  return text.slice(lines[first]?.start ?? text.length, lines[after]?.start ?? text.length).replace(/\r\n?/g, '\n');
}
