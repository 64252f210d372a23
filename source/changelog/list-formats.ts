// Lists beside the changelog that have an entry for each release. A new entry imitates an earlier one.
import { isGenericSubject } from '../commits/release-subject';
import { versionsBesideDate } from '../formats/versions-in-text';
import { fill, type Placeholders } from '../support/placeholders';

/** An earlier entry, which the new one imitates. */
export interface ModelEntry {
  /** Its text, with \n as line end. */
  text: string;
  /** Its first line, or its opening tag, as a template. */
  head: string;
  /** Turns another of its lines into a template. */
  restamp: (line: string) => string;
}

export interface EntryContent {
  values: Placeholders;
  notes: readonly string[];
  time: Date;
  /** As in `Ann <ann@example.com>`. */
  author?: string;
}

export interface ListFormat {
  file: RegExp;
  /** The heading that the list follows. */
  section?: RegExp;
  /** Matches one entry. Its first group is the head, which names the version. */
  entry: RegExp;
  /** If the model entry matches this, it has notes, and a new entry is only of use with notes too. */
  notes?: RegExp;
  write(model: ModelEntry, content: EntryContent): string;
}

const linesOf = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join('');
const escapeXml = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
const DESCRIPTION = /<description\b[^>]*>/;

const appStream: ListFormat = {
  file: /\.(metainfo|appdata|releases)\.xml(\.in)*$/,
  entry: /^([ \t]*<release\s[^>]*>)(?:(?<=\/>)|[^]*?<\/release>)/gm,
  notes: DESCRIPTION,
  write({ text, head, restamp }, { values, notes, time }) {
    const open = fill(head, values).replace(/(?<=timestamp=")\d+/, String(Math.floor(time.getTime() / 1000)));
    if (open.endsWith('/>')) return `${open}\n`;
    const [indent = '', inner = `${indent}  `] = text.match(/^[ \t]*(?=<(?!\/))/gm) ?? [];
    const step = inner.slice(indent.length);
    // A link that does not name the version, such as one to a blog post, is about the old release.
    const links = (text.match(/(?<=^[ \t]*)<url\b.*<\/url>$/gm) ?? [])
      .map(restamp)
      .filter((url) => url.includes('${version}'));
    const items = notes.map((note) => `${step}${step}<li>${escapeXml(note)}</li>`);
    const tag = items.length > 0 && DESCRIPTION.exec(text)?.[0];
    const description = tag ? [tag, `${step}<ul>`, ...items, `${step}</ul>`, '</description>'] : [];
    const body = [...links.map((url) => fill(url, values)), ...description].map((line) => inner + line);
    return linesOf([open, ...body, `${indent}</release>`]);
  },
};

const wordPress: ListFormat = {
  file: /(^|\/)readme\.txt$/i,
  section: /^(==|##) *change ?log/im,
  entry: /^((?:=|###+) .*\d\.\d.*)[\r\n]*(?![=#]).*/gm,
  notes: /^/,
  write({ text, head }, { values, notes }) {
    const [, blank = '', bullet = '*'] = /\n(\n?)( *[-*+](?= ))?/.exec(text) ?? [];
    // A title such as "= 1.2.0: Dark mode =" fits only its own release.
    const title = isGenericSubject(head) ? head : head.replace(/ .*?( =+)?$/, ' $${version}$1');
    return linesOf([
      fill(title, values) + (notes.length > 0 ? blank : ''),
      ...notes.map((note) => `${bullet} ${note}`),
      '',
    ]);
  },
};

const debian: ListFormat = {
  file: /(^|\/)debian\/changelog$/,
  entry: /^(\S+ \(.+\) .*;.*)$[^]*?^ -- .*/gm,
  write({ text, head }, { values, notes, time, author = /^ -- (.*>)/m.exec(text)?.[1] }) {
    // A new upstream version starts again at Debian revision 1.
    const title = fill(head.replace(/(?<=\$\{version\}-)[1-9]\d*/, '1'), values);
    const items = (notes.length > 0 ? notes : ['New release.']).map((note) => `  * ${note}`);
    return linesOf([title, '', ...items, '', ` -- ${author}  ${time.toUTCString().replace('GMT', '+0000')}`, '']);
  },
};

export const listFormatOf = (path: string): ListFormat | undefined =>
  [appStream, wordPress, debian].find(({ file }) => file.test(path));

/** The entries of a list, in the order of the file. Versions in `known` are found whatever their label. */
export function entriesIn(
  text: string,
  format: ListFormat,
  known: readonly string[],
): { start: number; text: string; head: string; version: string }[] {
  const from = format.section ? text.search(format.section) : 0;
  return [...text.matchAll(format.entry)].flatMap(({ 0: entry, 1: head = '', index: start }) => {
    const version = versionsBesideDate(head, known)[0]?.text;
    const [plain = '', plainHead = ''] = [entry, head].map((part) => part.replaceAll('\r\n', '\n'));
    return version && from >= 0 && start >= from ? [{ start, text: plain, head: plainHead, version }] : [];
  });
}
