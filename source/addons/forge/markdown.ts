// Release notes as a forge will read them: nobody is notified, and code and links stay as written.

interface Line {
  text: string;
  isCode: boolean;
  /** What would close the fenced block that is open after this line. */
  closer?: string;
}

const LIST_MARKS = /^(?:\s*(?:[-+*]|\d{1,9}[.)])[ \t]{1,4}(?=\S))+/;
const FENCE = /^\s*(`{3,}(?=[^`]*$)|~{3,})/;
const CODE_INDENT = 4;

/** In a paragraph, a forge looks for no mention in these. */
const LITERAL = [
  /\\[\\`[]/,
  /(?<!`)(?<ticks>`+)(?!`)[^]*?(?<!`)\k<ticks>(?!`)/,
  /<(?<element>code|pre)\b[^]*?<\/\k<element>>/,
  /<[a-z][\w-]*\s[^<>]*=[^<>]*>/,
  /\[(?:[^[\]]|\[[^[\]]*\])*\]\((?:[^\s()]|\([^\s()]*\))*(?:\s+"[^"]*")?\)/,
  /^ *\[(?!\^)[^[\]\n]+\]:\s*\S+/,
  /\b(?:[a-z][a-z\d+]{1,15}:\/\/|www\.)[^\s<]+/,
]
  .map(({ source }) => source)
  .join('|');

/** Tells code blocks from prose, in lists and quotes too. */
function linesOf(markdown: string): Line[] {
  /** The column at which the text of each open list item starts. */
  let items: number[] = [];
  let fence: { marks: string; closer: string; column: number; isQuoted: boolean } | undefined;
  let isInParagraph = false;
  return markdown.split('\n').map((text): Line => {
    const quote = /^(?: *> ?)*/.exec(text)?.[0] ?? '';
    const rest = text.slice(quote.length).replaceAll('\t', '    ');
    const indent = rest.search(/\S/);
    // A block that is never closed ends with its list item or its quote.
    if (fence && ((fence.isQuoted && !quote) || (!quote && indent !== -1 && indent < fence.column))) fence = undefined;
    if (fence) {
      if (/^(`+|~+)$/.test(rest.trim()) && rest.trim().startsWith(fence.marks)) fence = undefined;
      return { text, isCode: true, closer: fence?.closer };
    }
    if (indent === -1) {
      isInParagraph = false;
      return { text, isCode: false };
    }
    items = items.filter((column) => column <= indent);
    if (!isInParagraph && indent >= (items.at(-1) ?? 0) + CODE_INDENT) return { text, isCode: true };
    const start = LIST_MARKS.exec(rest)?.[0].length;
    if (start !== undefined) items.push(start);
    const marks = FENCE.exec(rest.slice(start))?.[1];
    if (marks) {
      const closer = quote + ' '.repeat(start ?? indent) + marks;
      fence = { marks, closer, column: items.at(-1) ?? 0, isQuoted: quote !== '' };
    }
    isInParagraph = !marks && !/^\s*#{1,6}\s/.test(rest);
    return { text, isCode: marks !== undefined, closer: fence?.closer };
  });
}

/** Replaces a pattern wherever it is not in code or in a link. */
export function replaceInProse(markdown: string, pattern: RegExp, replacement: string): string {
  const blocks: { lines: string[]; isCode: boolean }[] = [];
  for (const { text, isCode } of linesOf(markdown)) {
    const last = blocks.at(-1);
    // A lone backtick must not pair with one in another paragraph or list item.
    const startsBlock = !text.trim() || LIST_MARKS.test(text) || /^\s*#/.test(text);
    if (last?.isCode === isCode && !startsBlock) last.lines.push(text);
    else blocks.push({ lines: [text], isCode });
  }
  const search = new RegExp(`(${LITERAL})|${pattern.source}`, 'gim');
  const replaced = (text: string): string => text.replace(search, (_, literal?: string) => literal ?? replacement);
  return blocks.map(({ lines, isCode }) => (isCode ? lines.join('\n') : replaced(lines.join('\n')))).join('\n');
}

/** `@param` in a commit's subject would notify the account "param". A zero-width space prevents that. */
export function withoutMentions(markdown: string): string {
  return replaceInProse(markdown, /(?<![a-z\d])@(?=\w)/, '@&#8203;');
}

/** Cuts at the end of a line, closes a code block that the cut leaves open, and adds `note`. */
export function cutMarkdown(markdown: string, limit: number, note: string): string {
  if (markdown.length <= limit) return markdown;
  let [length, end, closing] = [-1, 0, ''];
  for (const { text, closer } of linesOf(markdown.slice(0, limit))) {
    length += text.length + 1;
    const ending = closer ? `\n${closer}` : '';
    if (length + ending.length + note.length <= limit) [end, closing] = [length, ending];
  }
  return markdown.slice(0, end) + closing + note;
}
