/** A stretch of decoded text, in UTF-16 code units. */
export interface Span {
  start: number;
  end: number;
}

export interface Replacement extends Span {
  text: string;
}

/** Replaces spans that do not overlap, and keeps every other character. */
export function replaceSpans(text: string, replacements: readonly Replacement[]): string {
  let result = '';
  let done = 0;
  for (const { start, end, text: replacement } of replacements.toSorted((a, b) => a.start - b.start)) {
    if (start < done) throw new RangeError(`Two edits overlap at offset ${start}.`);
    result += text.slice(done, start) + replacement;
    done = end;
  }
  return result + text.slice(done);
}

export function overlaps(a: Span, b: Span): boolean {
  return a.start === b.start || (a.start < b.end && b.start < a.end);
}

/** The span of the group named `version`, or else of the first group, in each match. */
export function matchSpans(text: string, pattern: RegExp): Span[] {
  const everywhere = new RegExp(pattern.source, `${pattern.flags.replace(/[dg]/g, '')}dg`);
  return [...text.matchAll(everywhere)].flatMap(({ indices }) => {
    const range = indices?.groups?.version ?? indices?.[1];
    return range ? [{ start: range[0], end: range[1] }] : [];
  });
}

/** The line ending that the text mostly uses. */
export function lineEnding(text: string): string {
  const crlf = text.split('\r\n').length - 1;
  return crlf * 2 > text.split('\n').length - 1 ? '\r\n' : '\n';
}

const MAX_LEAD = 24;

/**
 * The text before a span on its line, such as `"version": "`. Used to find the span in another revision of the file.
 */
export function textBefore(text: string, { start }: Span): string {
  return /[^\n,{]*$/.exec(text.slice(Math.max(0, start - MAX_LEAD), start))?.[0].trimStart() ?? '';
}

/** Names a place in a file, for use as a key. */
export const placeOf = ({ path, start }: { path: string; start: number }): string => `${path}:${start}`;
