// Plain JSON, read only as far as it is asked for. Of a lock file, that is a few entries.
import { lineAt } from '../support/text';
import { DataNode, MAX_DEPTH, tooDeep } from './node';

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
/** Bounded, since the regular expression engine keeps a note of each repetition. */
const BETWEEN_BRACKETS = new RegExp(String.raw`(?:[^"[\]{}]+|${STRING}){0,1000}`, 'y');
/** A key if there is one, and then a scalar or an opening bracket. */
const MEMBER = new RegExp(String.raw`[\s,]*(?:(${STRING})\s*:\s*)?(${STRING}|[[{]|[^\s,\]}]+)`, 'y');

/** Undefined unless the text is JSON with no comments or trailing commas. */
export function parseStrictJson(text: string): DataNode | undefined {
  try {
    // The depth comes first: the engine's own parser has no limit.
    const holder = new DataNode();
    addMembers(holder, text, 0, 1);
    JSON.parse(text);
    return holder.get('0');
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof RangeError) return undefined;
    throw error;
  }
}

const unquoted = (string: string): string =>
  string.includes('\\') ? (JSON.parse(string) as string) : string.slice(1, -1);

function addMembers(parent: DataNode, text: string, from: number, most = Infinity): void {
  for (let at = from, count = 0; count < most; count++) {
    MEMBER.lastIndex = at;
    const [, quotedKey, token] = MEMBER.exec(text) ?? [];
    if (token === undefined) return;
    const [key, end] = [quotedKey && unquoted(quotedKey), MEMBER.lastIndex];
    const isContainer = token === '{' || token === '[';
    at = isContainer ? endOf(text, end) : end;
    parent.add(
      key,
      isContainer ? new DataNode(undefined, undefined, (node) => addMembers(node, text, end)) : scalar(token, end),
    );
  }
}

function scalar(token: string, end: number): DataNode {
  if (token === 'null') return new DataNode();
  const quote = token.startsWith('"') ? 1 : 0;
  return new DataNode(quote ? unquoted(token) : token, { start: end - token.length + quote, end: end - quote });
}

/** The offset after the bracket that closes the one before `from`. */
function endOf(text: string, from: number): number {
  let at = from;
  for (let depth = 1; depth > 0;) {
    BETWEEN_BRACKETS.lastIndex = at;
    BETWEEN_BRACKETS.test(text);
    const next = text.charAt(BETWEEN_BRACKETS.lastIndex);
    const step = next === '{' || next === '[' ? 1 : next === '}' || next === ']' ? -1 : 0;
    if (step === 0 && BETWEEN_BRACKETS.lastIndex === at) throw new SyntaxError('A bracket or string is not closed.');
    at = BETWEEN_BRACKETS.lastIndex + Math.abs(step);
    depth += step;
    if (depth > MAX_DEPTH) throw tooDeep(lineAt(text, at - 1));
  }
  return at;
}
