// Rewrites generated notes with a changelog's own subheadings, bullets and blank lines.
import { ANY, habitOf } from '../support/habit';
import { isBlank, printHeading, type Heading, type Marking } from './headings';
import { recentGroups } from './notes-style';
import type { Outline, Section } from './outline';
import { topicOfTitle } from './topics';

/** Converts `###` headings and `-` bullets to the file's own style. `marking` is that of the release's heading. */
export function restyle(notes: string, outline: Outline, released: readonly Section[], marking: Marking): string {
  const { lines } = outline;
  const sections = recentGroups(outline, released);
  const firsts = sections.slice(0, 5).flatMap((groups) => groups.slice(0, 1));
  const models = released.flatMap(({ subheadings }) => subheadings.slice(0, 1));
  const hasParts = /^#### /m.test(notes);
  const model = (hasParts ? undefined : models.find(({ title }) => topicOfTitle(title))) ?? models[0];
  const subheading = model ?? markingBelow(marking, outline);
  const lower =
    released.flatMap(({ subheadings }) => subheadings).find(({ level }) => model && level > model.level) ??
    (subheading && markingBelow(subheading, outline));
  const labelled = firsts[0]?.label === undefined ? undefined : firsts[0];
  const bullet = labelled?.bullet ?? habitOf(firsts, (group) => group.bullet, ANY)?.value ?? '- ';
  const afterTitle = labelled ? labelled.first + 1 : model?.after;
  const gap = afterTitle !== undefined && !isBlank(lines[afterTitle]) ? '' : '\n';
  const second = sections.find((groups) => groups[1]?.title !== undefined)?.[1];
  const groupGap = second
    ? second.first - 1 - lines.findLastIndex((line, at) => at < second.first && !isBlank(line))
    : 1;
  const isLoose = habitOf(sections.flat().slice(0, 10), (group) => group.isLoose, { ...ANY, latest: 10 })?.value;

  const titleLine = (marks: string, title: string): string => {
    const own = marks === '###' ? subheading : lower;
    if (labelled?.label) return `${labelled.label.replace('\0', () => title)}\n${gap}`;
    return own ? printHeading(own, title) + gap : `${/^\s*/.exec(bullet)?.[0] ?? ''}${title}:\n\n`;
  };
  return notes
    .replace(/(?<=[^\n])\n(?=- )/g, isLoose ? '\n\n' : '\n')
    .replace(/(?<!^###.*)\n\n(?=####? )/gm, '\n'.repeat(Math.max(groupGap, outline.markup === 'rst' ? 1 : 0) + 1))
    .replace(/^(####?) (.*)\n\n|^- |^ {2}/gm, (match, marks?: string, title?: string) =>
      marks ? titleLine(marks, title ?? '') : match === '- ' ? bullet : bullet.replace(/\S/, ' '),
    );
}

function markingBelow({ prefix, underline }: Marking, { markup, headings }: Outline): Marking | undefined {
  const marks = prefix.trim();
  if (markup === 'markdown') return { prefix: `${marks ? `${marks}#`.slice(0, 6) : '###'} ` };
  if (markup === 'plain') return undefined;
  const isUsed = (rule: string): boolean => headings.some((heading: Heading) => heading.underline?.startsWith(rule));
  return {
    prefix: '',
    underline: ['~', '^', '"', '+'].find((rule) => !isUsed(rule) && !underline?.startsWith(rule)) ?? "'",
  };
}
