import { parse, TomlError } from 'smol-toml';
import { firstLine, lineAt } from '../support/text';
import { DataNode, FormatError, MAX_DEPTH } from './node';
import { replaceSpans, type Span } from './span';

const TOKEN =
  /#.*|"""(?:\\[^]|[^\\])*?"{3,5}|'''[^]*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|[\w.+:-]+(?: \d\d:[\w.+:-]+)?|[[\]{}=\n]/g;
const AFTER_VALUE = /[ \t]*(?:[,\]}#\r\n]|$)/y;

export function parseTomlData(text: string): Record<string, unknown> {
  try {
    return parse(text, { maxDepth: MAX_DEPTH, integersAsBigInt: 'asNeeded' });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new FormatError(firstLine(error.message).replace('Invalid TOML document: ', ''), error.line);
  }
}

/** Parses a document, or a part of it that is made of whole tables. */
export function parseToml(text: string, { start, end }: Span = { start: 0, end: text.length }): DataNode {
  try {
    return parseWithSpans(text.slice(start, end), start);
  } catch (error) {
    throw error instanceof FormatError ? new FormatError(error.message, lineAt(text, start) + error.line - 1) : error;
  }
}

/** smol-toml gives no positions. So a copy is parsed too, in which each scalar is swapped for its place in a list of spans. */
function parseWithSpans(text: string, offset: number): DataNode {
  const data = parseTomlData(text);
  const spans = scalarSpans(text);
  const places = parseTomlData(
    replaceSpans(
      text,
      spans.map((span, index) => ({ ...span, text: String(index) })),
    ),
  );

  const toNode = (value: unknown, place: unknown): DataNode => {
    const span = typeof place === 'number' ? spans[place] : undefined;
    if (span) {
      const raw = text.slice(span.start, span.end);
      const quotes = /^(?:"""|'''|["'])/.exec(raw)?.[0].length ?? 0;
      return new DataNode(typeof value === 'string' ? value : raw, {
        start: offset + span.start + quotes,
        end: offset + span.end - quotes,
      });
    }
    const node = new DataNode();
    for (const [key, child] of Object.entries(value as object))
      node.add(key, toNode(child, (place as Record<string, unknown>)[key]));
    return node;
  };
  return toNode(data, places);
}

/** Where the scalars of a valid document stand, quotes included. */
function scalarSpans(text: string): Span[] {
  const spans: Span[] = [];
  let inValue = false;
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token === '=') inValue = true;
    else if (token === '\n') inValue &&= depth > 0;
    else if (token === '[' || token === '{') depth++;
    else if (token === ']' || token === '}') depth--;
    else if (inValue && !token.startsWith('#')) {
      AFTER_VALUE.lastIndex = index + token.length;
      if (AFTER_VALUE.test(text)) spans.push({ start: index, end: index + token.length });
    }
  }
  return spans;
}
