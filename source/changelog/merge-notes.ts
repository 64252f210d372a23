import { groupBy, unique } from '../support/collections';
import { linesOf, markedHeadings, type Markup } from './headings';

/** What stands under one subheading. */
interface Part {
  /** Its title, after those of the headings above it. */
  path: string[];
  head: string;
  body: string;
}

const FENCED = /^[ \t]*(`{3,}|~{3,})[^]*?^[ \t]*\1/gm;

/** Joins several texts of notes: entries under the same subheading come together, each once. */
export function mergeNotes(texts: readonly string[], markup: Markup): string {
  const parts = texts.flatMap((text) => partsOf(text, markup));
  const printed = (same: readonly [Part, ...Part[]], depth: number): string => {
    const own = same.filter(({ path }) => path.length === depth);
    const entries = unique(own.flatMap(({ body }) => entriesIn(body)));
    const isLoose = own.some(({ body }) => /\n\n[-*+] /.test(body.replace(FENCED, 'code')));
    const list = entries.map(
      (entry, index) => (index === 0 ? '' : isLoose || !/^\s*[-*+] /.test(entry) ? '\n\n' : '\n') + entry,
    );
    const below = groupBy(
      same.filter(({ path }) => path.length > depth),
      ({ path }) => path[depth],
    );
    const content = [list.join(''), ...[...below.values()].map((inner) => printed(inner, depth + 1))].filter(Boolean);
    return content.length > 0 ? same[0].head + content.join('\n\n') : '';
  };
  const [first, ...rest] = parts;
  return first ? printed([first, ...rest], 0) : '';
}

function partsOf(text: string, markup: Markup): Part[] {
  const lines = linesOf(text);
  const headings = markedHeadings(lines, markup);
  const offsetOf = (index: number | undefined): number => lines[index ?? lines.length]?.start ?? text.length;
  let open: typeof headings = [];
  return [undefined, ...headings].map((heading, index) => {
    if (heading) open = [...open.filter(({ level }) => level < heading.level), heading];
    const { first = 0, after = 0 } = heading ?? {};
    const body = text.slice(offsetOf(after), offsetOf(headings[index]?.first));
    const head = heading ? text.slice(offsetOf(first), offsetOf(after)) + (/^\n*/.exec(body)?.[0] ?? '') : '';
    return { path: open.map(({ title }) => title.toLowerCase()), head, body: body.replace(/^\n+/, '').trimEnd() };
  });
}

/** A line in a code block starts no entry, even if it looks like a bullet. */
function entriesIn(body: string): string[] {
  const masked = body.replace(FENCED, (code) => code.replace(/[^]/g, ' '));
  const starts = [0, ...[...masked.matchAll(/(?<=\n)[-*+] /g)].map(({ index }) => index)];
  return starts.map((start, at) => body.slice(start, starts[at + 1]).replace(/\n+$/, '')).filter(Boolean);
}
