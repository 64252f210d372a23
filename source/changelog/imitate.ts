// Writes a line for the new release the way a line for an earlier one was written.
import { overlaps, replaceSpans } from '../formats/span';
import { dateIn, versionsBesideDate, versionsIn, type WrittenDate } from '../formats/versions-in-text';
import { formatDate } from '../support/dates';
import { escapeRegExp, LETTERS } from '../support/text';
import { NO_DATE, numbersOf, type Outline, type Section } from './outline';

export interface Stamp {
  version: string;
  tag: string;
  previous?: { version: string; tag: string };
  date: Date;
}

export const COMPARISON = /(?<=\/compare\/)(\S+?)(\.{2,3})([^\s)>#?]+)/;
const WORD_OR_EMOJI = new RegExp(String.raw`[${LETTERS}\d\u2300-\u2bff\ud83c-\ud83e][^\s\0()[\]"“”*_,]*`, 'g');
const NOT_WORDS = /\]\(.*?\)|<[^>]*>|\{.*?\}|https?:\S+/g;
/** Only this many of the newest sections are used to learn the heading style. */
const HEADINGS_READ = 40;

export function releasedSections({ sections }: Outline): Section[] {
  return sections.filter(({ isPending }) => !isPending).slice(0, HEADINGS_READ);
}

/** The section to imitate: the newest, unless styles alternate, as with `## 1.2.0` but `### 1.2.1` for patches. */
export function modelFor(sections: readonly Section[], version: string): Section | undefined {
  const released = sections.filter(({ lacksDate }) => !lacksDate);
  const isPatch = (text = ''): boolean => (numbersOf(text)[2] ?? 0) > 0;
  const styleOf = ({ heading, version: written }: Section): string =>
    heading.prefix + heading.title.slice(0, written?.start);
  const [newest] = released;
  const at = released.findIndex((section) => isPatch(section.version?.text) === isPatch(version));
  const alternates = newest && at > 0 && released.slice(at).some((section) => styleOf(section) === styleOf(newest));
  // With too few sections to see them alternate, it is enough that patches have one heading level and the rest another.
  const isByLevel =
    newest &&
    at > 0 &&
    released
      .slice(0, 10)
      .every(
        (section) =>
          (section.heading.prefix === newest.heading.prefix) === (isPatch(section.version?.text) !== isPatch(version)),
      );
  return alternates || isByLevel ? released[at] : newest;
}

/** Finds the date in a line, without mistaking a calendar version such as 2026.03.14 for one. */
export function dateBesideVersion(line: string, others: readonly string[]): WrittenDate | undefined {
  const versions = versionsBesideDate(line).map((span) => ({ ...span, text: ' '.repeat(span.text.length) }));
  return dateIn(replaceSpans(line, versions), others);
}

/** Rewrites a line about version `from` for the new release: its version, anchors, compare link and date. */
export function restamp(line: string, from: string, stamp: Stamp, others: readonly string[] = []): string {
  const date = dateBesideVersion(line, others);
  const compared = COMPARISON.exec(line);
  const edits = [
    ...(date ? [{ ...date, text: formatDate(stamp.date, date.format) }] : []),
    ...(compared
      ? [
          {
            start: compared.index,
            end: compared.index + compared[0].length,
            text: `${stamp.previous?.tag ?? compared[3]}${compared[2]}${stamp.tag}`,
          },
        ]
      : []),
  ];
  // The heading "0.3" may link to the tag v0.3.0.
  const versions = versionsIn(line, [from]).flatMap((span) =>
    span.text === from || span.text === `${from}.0` ? [{ ...span, text: stamp.version }] : [],
  );
  // An anchor spells 1.4.2 as 142, 1-4-2 or 1_4_2.
  const anchors = ['', '-', '_'].flatMap((dot) =>
    [
      ...line.matchAll(new RegExp(`(?<=(?:#|_|=")[a-z_-]*)${escapeRegExp(from.replaceAll('.', dot))}(?![\\d.])`, 'gi')),
    ].map(({ 0: anchor, index }) => ({
      start: index,
      end: index + anchor.length,
      text: stamp.version.replaceAll('.', dot),
    })),
  );
  for (const edit of [...versions, ...anchors]) if (!edits.some((other) => overlaps(other, edit))) edits.push(edit);
  return replaceSpans(line, edits);
}

/** The model's title for the new release, without one-off words such as a code name, a commit id or "yanked". */
export function titleAfter(model: Section, released: readonly Section[], stamp: Stamp): string {
  const titles = released.filter(({ lacksDate }) => !lacksDate).map(({ heading }) => heading.title);
  const { title } = model.heading;
  const other = titles.find((text) => text !== title) ?? 'released on';
  const blank = (text: string): string => '\0'.repeat(text.length);
  const date = dateBesideVersion(title, titles);
  const rest = title.slice(model.version?.start);
  const [labelled = '', parsed = ''] = [/^[\w.]+-[a-z][\w.]*/i.exec(rest)?.[0], model.version?.text];
  const version = labelled.length > parsed.length ? labelled : parsed;
  const head = (model.version?.start ?? 0) + version.length;
  const visible = (date ? replaceSpans(title, [{ ...date, text: blank(date.text) }]) : title).replace(NOT_WORDS, blank);
  const oneOffWords = [...visible.matchAll(WORD_OR_EMOJI)].flatMap(({ 0: word, index }) =>
    index >= head && !other.toLowerCase().includes(word.toLowerCase())
      ? [{ start: index, end: index + word.length, text: '\0' }]
      : [],
  );
  const reusable = replaceSpans(title, oneOffWords).replace(
    /[\s,:–—-]*([(["“]|[*_]+(?=\0))?\0(?:[\s,]*\0)*(?:[)\]"”]|[*_]+)?/g,
    (removed, opens?: string) =>
      // A bracket that also holds something else stays.
      /[)\]"”*_]$/.test(removed) === (opens !== undefined)
        ? ''
        : opens
          ? ` ${opens}`
          : removed.slice(removed.lastIndexOf('\0') + 1),
  );
  return restamp(reusable, version, stamp, titles);
}

/** Puts the release date into a line written in advance, in place of an old date or a placeholder such as "TBD". */
export function dated(line: string, stamp: Stamp, models: readonly string[]): string | undefined {
  const format = dateBesideVersion(models[0] ?? '', models)?.format;
  const old = dateBesideVersion(line, models);
  if (old) return replaceSpans(line, [{ ...old, text: formatDate(stamp.date, format ?? old.format) }]);
  return NO_DATE.test(line) && (format || models.length === 0)
    ? line.replace(NO_DATE, formatDate(stamp.date, format))
    : undefined;
}
