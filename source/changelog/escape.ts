// Escapes a commit's text, so that it is not read as markup.
import type { Markup } from './headings';

/** Escapes everything but code spans, so that no text turns into HTML, a link, emphasis or a block. */
function escapeMarkdown(text: string): string {
  // "from ~1.2 to ~1.3" strikes nothing through, since no tilde ends a word.
  const mayStrike = /~.*[^\s~]~|~~/.test(text.replace(/`[^`]*`/g, 'code'));
  const escaped = (sign: string): string =>
    sign === '<' ? '&lt;' : sign === '&' ? '&amp;' : sign === '~' && !mayStrike ? sign : `\\${sign}`;
  return text
    .replace(
      /(?<!`)(`+)(?!`).+?(?<!`)\1(?!`)|[<\\*[`~]|&(?=#?\w+;)|(?<![a-z0-9])_|_(?![a-z0-9])/gi,
      (match, ticks?: string) => (ticks ? match : escaped(match)),
    )
    .replace(/^[#>+-]|(?<=^\d{1,9})[.)](?=\s|$)/, '\\$&');
}

/** Turns code spans into literals, and escapes the rest against roles, references, emphasis and directives. */
function escapeRst(text: string): string {
  return text
    .replace(/(?<=^|[\s(])`([^`\s](?:[^`]*[^`\s])?)`(?=$|[\s.,;:)])|[\\*`|]|_(?![a-z0-9])/gi, (match, code?: string) =>
      code ? `\`${match}\`` : `\\${match}`,
    )
    .replace(/^([.:+>•‣⁃-]|\(?(\d+|[a-z#]|[ivxlcdm]+)[.)](?=\s|$))/i, '\\$&');
}

export const ESCAPES: Record<Markup, (text: string) => string> = {
  markdown: escapeMarkdown,
  rst: escapeRst,
  plain: (text) => text,
};
