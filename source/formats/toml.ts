import { parse, TomlError } from 'smol-toml';
import { firstLine, lineAt } from '../support/text';
import { DataNode, FormatError, MAX_DEPTH, tooDeep } from './node';
import type { Span } from './span';

const TOKEN =
  /#.*|"""[^"\\]*(?:(?:\\[^]|"(?!""))[^"\\]*)*"{3,5}|'''[^]*?'{3,5}|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\n]*'|[\w.+:-]+(?: \d\d:[\w.+:-]+)?|[[\]{}=\n]/g;
const TOKEN_AT = new RegExp(TOKEN.source, 'y');
const AFTER_VALUE = /[ \t]*(?:[,\]}#\r\n]|$)/y;

export function parseTomlData(text: string): Record<string, unknown> {
  try {
    return parse(text, { maxDepth: MAX_DEPTH, integersAsBigInt: 'asNeeded' });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    if (error.message.includes('excessively nested')) throw tooDeep(error.line);
    throw new FormatError(firstLine(error.message).replace('Invalid TOML document: ', ''), error.line);
  }
}

/** Parses a document, or a part of it that is made of whole tables. */
export function parseToml(text: string, { start, end }: Span = { start: 0, end: text.length }): DataNode {
  try {
    return parseWithSpans(text.slice(start, end), start);
  } catch (error) {
    if (!(error instanceof FormatError) || start === 0) throw error;
    throw new FormatError(error.message, lineAt(text, start) + error.line - 1);
  }
}

/**
 * smol-toml gives no positions. So parse a copy in which each scalar is replaced by its offset, and make a node only
 * when it is asked for: nodes take many times the memory of their text.
 */
function parseWithSpans(text: string, offset: number): DataNode {
  assertShallow(parseTomlData(text), 0);
  const toNode = (place: unknown): DataNode => {
    if (typeof place !== 'number')
      return new DataNode(undefined, undefined, (node) => {
        for (const [key, child] of Object.entries(place as object)) node.add(key, toNode(child));
      });
    TOKEN_AT.lastIndex = place;
    const raw = TOKEN_AT.exec(text)?.[0] ?? '';
    const quotes = /^(?:'''|"""|["'])/.exec(raw)?.[0].length ?? 0;
    // A line end right after three quotes is no part of the string.
    const lead = quotes === 3 ? (/^\r?\n/.exec(raw.slice(3))?.[0].length ?? 0) : 0;
    const [start, end] = [place + quotes + lead, place + raw.length - quotes];
    const value = quotes === 3 || raw.includes('\\') ? (parse(`a=${raw}`).a as string) : text.slice(start, end);
    return new DataNode(value, { start: offset + start, end: offset + end });
  };
  return toNode(parseTomlData(withOffsets(text)));
}

/** Dotted keys nest without brackets, so the parser does not count them. */
function assertShallow(value: unknown, depth: number): void {
  if (depth > MAX_DEPTH + 1) throw tooDeep(1);
  if (typeof value === 'object') for (const child of Object.values(value ?? {})) assertShallow(child, depth + 1);
}

/** A valid document with each scalar replaced by where it starts. */
function withOffsets(text: string): string {
  let inValue = false;
  let depth = 0;
  // Joined now and then, so that millions of short strings are never held at once.
  const pieces: string[] = [];
  const piece: string[] = [];
  let done = 0;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token === '=') inValue = true;
    else if (token === '\n') inValue &&= depth > 0;
    else if (token === '[' || token === '{') depth++;
    else if (token === ']' || token === '}') depth--;
    else if (inValue && !token.startsWith('#')) {
      AFTER_VALUE.lastIndex = index + token.length;
      if (!AFTER_VALUE.test(text)) continue;
      piece.push(text.slice(done, index), String(index));
      done = index + token.length;
      if (piece.length > 10_000) pieces.push(piece.splice(0).join(''));
    }
  }
  return [...pieces, ...piece, text.slice(done)].join('');
}
