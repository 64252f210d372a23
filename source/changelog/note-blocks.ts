// Splits handwritten notes into entries, so that one can be reworded, moved or dropped without touching the rest.
import { replaceSpans, type Replacement, type Span } from '../formats/span';
import { groupBy } from '../support/collections';
import { isBlank, linesOf, markedHeadings, printHeading, type Marking, type Markup } from './headings';

/** A bullet with the lines that continue it, or a paragraph. Its span ends before the last line break. */
export interface NoteBlock extends Span {
  /** Such as "- ". Empty for a paragraph. */
  bullet: string;
  text: string;
  /** The subheading above it. Empty if there is none. */
  section: string;
}

interface Part extends Span {
  title: string;
  marking?: Marking;
  /** Where its heading's text ends. */
  headEnd: number;
  blocks: NoteBlock[];
}

export interface BlockEdit {
  text?: string;
  /** False drops it. */
  section?: string | false;
}

const BULLET = /^ ?[-*+] +/;

function partsOf(notes: string, markup: Markup): Part[] {
  const lines = linesOf(notes);
  const headings = markedHeadings(lines, markup);
  const startOf = (index = lines.length): number => lines[index]?.start ?? notes.length;
  return [undefined, ...headings].map((heading, index) => {
    const title = heading?.title ?? '';
    const blocks: NoteBlock[] = [];
    let [isAfterBlank, isInCode] = [true, false];
    for (const line of lines.slice(heading?.after, headings[index]?.first)) {
      const [open, end] = [blocks.at(-1), line.start + line.text.length];
      const bullet = BULLET.exec(line.text)?.[0] ?? '';
      const isFence = markup === 'markdown' && /^\s*(```|~~~)/.test(line.text);
      const isIndented = Boolean(open?.bullet) && /^\s/.test(line.text);
      const continues = open && (isInCode || isFence || (!bullet && (!isAfterBlank || isIndented)));
      if (isFence) isInCode = !isInCode;
      isAfterBlank = isBlank(line);
      if (isAfterBlank) continue;
      if (continues) Object.assign(open, { end, text: notes.slice(open.start + open.bullet.length, end) });
      else blocks.push({ start: line.start, end, bullet, text: line.text.slice(bullet.length), section: title });
    }
    const headEnd = notes.slice(0, startOf(heading?.after ?? 0)).trimEnd().length;
    const [start, end] = [startOf(heading?.first ?? 0), startOf(headings[index]?.first)];
    return { title, marking: heading, start, end, headEnd, blocks };
  });
}

export function noteBlocks(notes: string, markup: Markup): NoteBlock[] {
  return partsOf(notes, markup).flatMap(({ blocks }) => blocks);
}

/**
 * `edits` has an item for each of `noteBlocks`. A subheading is removed if it ends up empty, and added if it is
 * missing.
 */
export function editBlocks(
  notes: string,
  markup: Markup,
  edits: readonly (BlockEdit | undefined)[],
  added: readonly { text: string; section: string }[],
): string {
  const parts = partsOf(notes, markup);
  const blocks = parts.flatMap((part) => part.blocks);
  const editOf = new Map(blocks.map((block, index) => [block, edits[index]]));
  const targetOf = (block: NoteBlock): string | false => editOf.get(block)?.section ?? block.section;
  const textOf = (block: NoteBlock): string => block.bullet + (editOf.get(block)?.text ?? block.text);
  const usualBullet = blocks.find(({ bullet }) => bullet)?.bullet ?? '- ';
  const arriving = groupBy(
    [
      ...blocks.filter((own) => targetOf(own) !== own.section).map((own) => ({ to: targetOf(own), text: textOf(own) })),
      ...added.map(({ section, text }) => ({ to: section, text: usualBullet + text })),
    ],
    ({ to }) => to,
  );
  arriving.delete(false);
  const joiner = /^ ?[-*+] .*\n\n ?[-*+] /m.test(notes) ? '\n\n' : '\n';
  const gapBefore = (text: string, previous: string): string =>
    BULLET.test(text) && BULLET.test(previous) ? joiner : '\n\n';
  const listOf = (texts: readonly string[], previous = ''): string =>
    texts.map((text, index) => gapBefore(text, texts[index - 1] ?? previous) + text).join('');

  const replacements = parts.flatMap((part): Replacement[] => {
    const incoming = arriving.get(part.title)?.map(({ text }) => text) ?? [];
    arriving.delete(part.title);
    const staying = part.blocks.filter((block) => targetOf(block) === block.section);
    const [first, last] = [part.blocks[0], part.blocks.at(-1)];
    if (!first || !last) {
      const text = listOf(incoming) + (part.marking || incoming.length === 0 ? '' : '\n\n');
      return [{ start: part.headEnd, end: part.headEnd, text }];
    }
    if (staying.length + incoming.length === 0) return [{ start: part.start, end: part.end, text: '' }];
    // Each entry that stays keeps the white space that stood before it.
    const gaps = new Map(part.blocks.map((own, at) => [own, notes.slice(part.blocks[at - 1]?.end, own.start)]));
    const kept = staying.map((block, index) => (index > 0 ? gaps.get(block) : '') + textOf(block)).join('');
    const text = (kept + listOf(incoming, staying.at(-1)?.bullet)).replace(/^\n+/, '');
    return [{ start: first.start, end: last.end, text }];
  });
  const marking =
    parts.find((part) => part.marking)?.marking ??
    (markup === 'rst' ? { prefix: '', underline: '~' } : { prefix: '### ' });
  const fresh = [...arriving].map(
    ([title, own]) => printHeading(marking, title || '').trimEnd() + listOf(own.map(({ text }) => text)),
  );
  return [replaceSpans(notes, replacements).replace(/^\n+/, '').trimEnd(), ...fresh].filter(Boolean).join('\n\n');
}
