// The headings of a Markdown, reStructuredText or plain text file.
import type { SourceFile } from '../files/project-files';
import type { Span } from '../formats/span';

export type Markup = 'markdown' | 'rst' | 'plain';

export interface Line extends Span {
  /** Without the line end, which `end` includes. */
  text: string;
}

/** How a heading is marked: by a prefix such as `## `, by rules under and over it, or not at all. */
export interface Marking {
  prefix: string;
  underline?: string;
  hasOverline?: boolean;
}

export interface Heading extends Marking {
  title: string;
  level: number;
  /** The index of its first line, and of the line after its last. */
  first: number;
  after: number;
}

const RULE = /^([=\-~^"'`#*+_.:])\1{2,}\s*$/;

export function linesOf(text: string): Line[] {
  return [...text.matchAll(/([^\r\n]*)(?:\r\n?|\n)|[^\r\n]+/g)].map(({ 0: whole, 1: content = whole, index }) => ({
    text: content,
    start: index,
    end: index + whole.length,
  }));
}

export const isBlank = (line: Line | undefined): boolean => !line || line.text.trim() === '';

export function markupOf({ path, text }: SourceFile): Markup {
  if (/\.(md|mdx|markdown)$/i.test(path)) return 'markdown';
  if (/\.re?st$/i.test(path)) return 'rst';
  return text === '' || /^#{2,3} +\S/m.test(text) ? 'markdown' : 'plain';
}

/** Skips what only looks like a heading, in an entry of a list, and in Markdown's code blocks, comments and front matter. */
export function markedHeadings(lines: readonly Line[], markup: Markup): Heading[] {
  const headings: Heading[] = [];
  const rules: string[] = markup === 'markdown' ? ['=', '-'] : [];
  const textAt = (index: number): string => lines[index]?.text ?? '';
  const prefixed = markup === 'markdown' ? /^( {0,3}(#{1,6})[ \t]+)(\S.*)/ : /^((#{1,6}|={1,6})[ \t]+)(\S.*)/;
  let isInList = false;
  for (let at = 0; at < lines.length; at++) {
    const text = textAt(at);
    if (text.trim() === '') continue;
    if (!/^(\t| {2})/.test(text)) isInList = /^ ?([-*+]|\d+[.)])[ \t]/.test(text);
    const closes = markup === 'markdown' ? closerOf(text, at) : undefined;
    if (closes) {
      do at++;
      while (at < lines.length && !closes(textAt(at)));
      continue;
    }
    if (isInList) continue;
    const [, prefix, marks = '', title = ''] = (markup !== 'rst' && prefixed.exec(text)) || [];
    if (prefix !== undefined) {
      headings.push({ prefix, title: title.trimEnd(), level: marks.length, first: at, after: at + 1 });
      continue;
    }
    const underline = textAt(at + 1).trimEnd();
    if (!RULE.test(underline) || RULE.test(text) || /^\s*[-*+>] /.test(text)) continue;
    const hasOverline =
      markup !== 'markdown' && textAt(at - 1).trimEnd() === underline && headings.at(-1)?.after !== at;
    const rule = `${underline.charAt(0)}${hasOverline ? 'over' : ''}`;
    if ((markup === 'markdown' && !rules.includes(rule)) || (!hasOverline && /^\s/.test(text))) continue;
    // In reStructuredText, the order in which the rules first appear gives their levels.
    if (!rules.includes(rule)) rules.push(rule);
    const [first, level] = [hasOverline ? at - 1 : at, rules.indexOf(rule) + 1];
    headings.push({
      prefix: /^\s*/.exec(text)?.[0] ?? '',
      title: text.trim(),
      underline,
      hasOverline,
      level,
      first,
      after: at + 2,
    });
    at++;
  }
  return headings;
}

function closerOf(text: string, index: number): ((line: string) => boolean) | undefined {
  const fence = /^ {0,3}(`{3,}(?!.*`)|~{3,})/.exec(text)?.[1];
  if (fence) return (line) => line.trim().startsWith(fence);
  if (/^\s*<!--(?!.*-->)/.test(text)) return (line) => line.includes('-->');
  return index === 0 && text === '---' ? (line) => line === '---' : undefined;
}

/** For a file without heading markup: any short, unindented line may be a heading, such as `1.4.0 (2026-03-14)`. */
export function unmarkedHeadings(lines: readonly Line[]): Heading[] {
  return lines.flatMap(({ text }, at) =>
    /^(\*\*|__|[\w[(])/.test(text) &&
    text.length <= 120 &&
    !/^\[.*\]:/.test(text) &&
    !/^\w/.test(lines[at - 1]?.text ?? '')
      ? [{ prefix: '', title: text.trimEnd(), level: 9, first: at, after: at + 1 }]
      : [],
  );
}

/** If the model's underline was exactly as long as `modelTitle`, the new underline fits the new title. */
export function printHeading({ prefix, underline, hasOverline }: Marking, title: string, modelTitle?: string): string {
  if (underline === undefined) return `${prefix}${title}\n`;
  const fits = modelTitle === undefined || underline.length === modelTitle.length;
  const rule = underline.charAt(0).repeat(Math.max(3, prefix.length + title.length, fits ? 0 : underline.length));
  return `${hasOverline ? `${rule}\n` : ''}${prefix}${title}\n${rule}\n`;
}
