// The entries of a changelog's section, grouped by their subheadings.
import { memoized } from '../support/collections';
import { LETTERS } from '../support/text';
import { isBlank } from './headings';
import type { Outline, Section } from './outline';
import { topicOfTitle } from './topics';

/** One item of a list. `first` and `after` are line indexes, and include the lines indented below it. */
export interface Entry {
  /**
   * Its first paragraph without the bullet, joined into one line. A credit such as "Submitted by @ann" keeps its own
   * line.
   */
  text: string;
  first: number;
  after: number;
}

/** The entries under one subheading, or under none. */
export interface Group {
  title?: string;
  /** For a title that is no heading, such as `**Fixed**`: its line, with `\0` in place of the title. */
  label?: string;
  /** The index of its first line. */
  first: number;
  bullet?: string;
  entries: Entry[];
  /** Blank lines stand between its entries. */
  isLoose?: boolean;
}

export const BULLET = /^\s*[-*+•] +/;
const LABEL = /^(\s*(?:[-*+] +)?[*_]*)([^*_:]{3,30}?)(:?[*_]*:?)\s*$/;
const CREDIT = /^\s*(Submitted|Contributed) by /;
const PUNCTUATION = new RegExp(`[^${LETTERS}0-9 ]+`, 'g');
const MAX_LABEL_LENGTH = 60;
const MAX_ENTRY_LENGTH = 1000;

const groupsBySection = memoized((outline: Outline) => memoized((section: Section) => readGroups(outline, section)));

/** Groups with no entry are left out. */
export function groupsIn(outline: Outline, section: Section): Group[] {
  return groupsBySection(outline)(section);
}

function readGroups({ lines }: Outline, { body, subheadings }: Section): Group[] {
  let group: Group = { first: body.first, entries: [] };
  const groups = [group];
  let entry: Entry | undefined;
  let isInFirstParagraph = false;
  for (let at = body.first; at < body.after; at++) {
    const text = lines[at]?.text.slice(0, MAX_ENTRY_LENGTH) ?? '';
    const heading = subheadings.find(({ first }) => first === at);
    const { 1: before, 2: label, 3: after } = (text.length <= MAX_LABEL_LENGTH && LABEL.exec(text)) || [];
    const bullet = BULLET.exec(text)?.[0];
    // An indented bullet belongs to the entry above it, even if it reads like a title, as release-please's
    // "dependencies" does.
    const isNested =
      entry !== undefined && bullet !== undefined && bullet.search(/\S/) > (group.bullet ?? bullet).search(/\S/);
    const isTitle = label && !isNested && (topicOfTitle(label) ?? isPeopleTitle(label));
    const continues: boolean = isInFirstParagraph && !bullet && text.trim() !== '';
    isInFirstParagraph = false;
    if (heading) {
      groups.push((group = { title: heading.title, first: at, entries: [] }));
      [at, entry] = [heading.after - 1, undefined];
    } else if (isTitle && (!bullet || /^\s/.test(lines[at + 1]?.text ?? ''))) {
      groups.push((group = { title: label, label: `${before}\0${after}`, first: at, entries: [] }));
      entry = undefined;
    } else if (bullet && bullet.search(/\S/) <= (group.bullet ?? bullet).search(/\S/)) {
      if (group.entries.length === 1) group.isLoose = isBlank(lines[at - 1]);
      group.bullet ??= bullet;
      group.entries.push((entry = { text: text.slice(bullet.length).trimEnd(), first: at, after: at + 1 }));
      isInFirstParagraph = true;
    } else if (entry && (continues || /^\s+\S/.test(text))) {
      if (continues)
        entry.text = `${entry.text}${CREDIT.test(text) ? '\n' : ' '}${text.trim()}`.slice(0, MAX_ENTRY_LENGTH);
      entry.after = at + 1;
      isInFirstParagraph = continues;
    } else if (text.trim() !== '') entry = undefined;
  }
  return groups.filter(({ entries }) => entries.length > 0);
}

/** A title over a list of people, such as "Contributors" or "Committers: 2". */
export function isPeopleTitle(title = ''): boolean {
  return /\b(contributors?|committers?|authors|thanks?|credits)\b/i.test(title);
}

/** An entry in lower case, without punctuation. Tools sort entries by this, and a formatter does not change it. */
export function wordsOf(entry: string): string {
  return entry.replace(PUNCTUATION, '').toLowerCase();
}

/** An entry with all its lines, without its bullet and its indent. */
export function wholeEntry({ lines }: Outline, { first, after }: Entry): string {
  const [head = '', ...rest] = lines.slice(first, after).map(({ text }) => text);
  const width = BULLET.exec(head)?.[0].length ?? 0;
  return [head.slice(width), ...rest.map((line) => line.replace(new RegExp(`^[ \\t]{0,${width}}`), ''))].join('\n');
}
