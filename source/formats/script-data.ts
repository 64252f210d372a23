// Reads the literal parts of the value that a JavaScript or TypeScript config exports. Nothing is run.
import jsTokens from 'js-tokens';
import { FormatError, MAX_DEPTH, tooDeep } from './node';

/**
 * Stands for a value that only running the file would give. An object with computed keys has it under the key `...`.
 */
export const COMPUTED = Symbol('computed');

export function hasComputed(value: unknown): boolean {
  return value === COMPUTED || (typeof value === 'object' && value !== null && Object.values(value).some(hasComputed));
}

interface Token {
  type: string;
  value: string;
  line: number;
  /** How many brackets are open around it. A bracket itself is outside. */
  depth: number;
}

const CLOSERS: Record<string, string> = { '{': '}', '[': ']', '(': ')' };
const WORDS: Record<string, unknown> = { true: true, false: false, null: null, undefined };
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', v: '\v', 0: '\0', '\n': '' };
const STATEMENT = /^(const|let|var|export|module|import|function|if|for)$/;

export function parseScriptData(text: string): unknown {
  const tokens = tokensOf(text);
  const isAt = (at: number, ...values: string[]): boolean =>
    values.every((value, index) => tokens[at + index]?.value === value);
  const atTop = (...values: string[]): number[] =>
    tokens.flatMap(({ depth }, at) => (depth === 0 && isAt(at, ...values) ? at + values.length : []));

  /** Where the expression that starts here ends. */
  const endOf = (start: number): number => {
    const level = tokens[start]?.depth ?? 0;
    const ends = ({ value, depth, line }: Token, at: number): boolean =>
      depth < level ||
      (depth === level && (/^[,;]$/.test(value) || (STATEMENT.test(value) && line !== tokens[at - 1]?.line)));
    let end = start + 1;
    for (let token; (token = tokens[end]) && !ends(token, end);) end++;
    return end;
  };
  const closerOf = (start: number): number =>
    tokens.findIndex(({ depth }, at) => at > start && depth === tokens[start]?.depth);
  const itemsIn = (start: number): number[] => {
    const items = [];
    for (let at = start + 1, end = closerOf(start); at < end; at = endOf(at) + 1) items.push(at);
    return items;
  };

  /** A constant counts only if nothing may change it, as `config.plugins.push(…)` or `extend(config)` would. */
  const constant = (name: string, seen: readonly string[]): unknown => {
    const [declared] = atTop('const', name);
    const isTouched = tokens.some(
      ({ value }, at) =>
        value === name &&
        !isAt(at - 1, '.') &&
        (isAt(at + 1, '.') || isAt(at + 1, '[') || (isAt(at - 1, '(') && !isAt(at - 2, 'defineConfig'))),
    );
    if (declared === undefined || isTouched || seen.includes(name)) return COMPUTED;
    return valueAt(tokens.findIndex(({ value }, at) => at >= declared && value === '=') + 1, [...seen, name]);
  };

  const entriesAt = (at: number, seen: readonly string[]): [string, unknown][] => {
    const { type = '', value = '' } = tokens[at] ?? {};
    if (value === '...') {
      const spread = valueAt(at + 1, seen);
      return typeof spread === 'object' ? Object.entries(spread ?? {}) : [['...', COMPUTED]];
    }
    if (type === 'Punctuator') return [['...', COMPUTED]];
    const key = type === 'StringLiteral' ? unquoted(value) : value;
    return [[key, valueAt(isAt(at + 1, ':') ? at + 2 : at, seen)]];
  };

  const valueAt = (at: number, seen: readonly string[]): unknown => {
    const { type = '', value = '' } = tokens[at] ?? {};
    const isWrapped = value === 'defineConfig' && isAt(at + 1, '(');
    const after = (isWrapped ? closerOf(at + 1) : Object.hasOwn(CLOSERS, value) ? closerOf(at) : at) + 1;
    if (after !== endOf(at) && !isAt(after, 'as') && !isAt(after, 'satisfies')) return COMPUTED;
    if (isWrapped || value === '(') return valueAt(at + (isWrapped ? 2 : 1), seen);
    if (value === '{') return Object.fromEntries(itemsIn(at).flatMap((item) => entriesAt(item, seen)));
    if (value === '[')
      return itemsIn(at).flatMap((item) => (isAt(item, '...') ? valueAt(item + 1, seen) : [valueAt(item, seen)]));
    if (type === 'StringLiteral' || type === 'NoSubstitutionTemplate') return unquoted(value);
    if (type === 'NumericLiteral') return Number(value);
    if (type !== 'IdentifierName') return COMPUTED;
    return Object.hasOwn(WORDS, value) ? WORDS[value] : constant(value, seen);
  };

  const [start] = [...atTop('export', 'default'), ...atTop('module', '.', 'exports', '=')];
  const isChangedLater = tokens.filter((_, at) => isAt(at, 'module', '.', 'exports')).length > 1;
  return start === undefined || isChangedLater ? COMPUTED : valueAt(start, []);
}

function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  const open: { closer: string; line: number }[] = [];
  let line = 1;
  for (const token of jsTokens(text)) {
    const { type, value } = token;
    if ('closed' in token && !token.closed) throw new FormatError('a quote or a comment is not closed', line);
    const closer = type === 'TemplateTail' ? '`' : type === 'Punctuator' && /^[)\]}]$/.test(value) ? value : undefined;
    if (closer && open.pop()?.closer !== closer) throw new FormatError(`"${closer}" closes nothing here`, line);
    if (!/Comment|WhiteSpace|LineTerminator/.test(type)) tokens.push({ type, value, line, depth: open.length });
    const expected = type === 'TemplateHead' ? '`' : type === 'Punctuator' ? CLOSERS[value] : undefined;
    if (expected && open.push({ closer: expected, line }) > MAX_DEPTH) throw tooDeep(line);
    line += value.split('\n').length - 1;
  }
  const unclosed = open.at(-1);
  if (unclosed) throw new FormatError(`"${unclosed.closer}" is missing`, unclosed.line);
  return tokens;
}

function unquoted(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(
      /\\(?:u\{([\da-f]{1,5})\}|u([\da-f]{4})|x([\da-f]{2})|\r?([^]))/gi,
      (_, ...groups: (string | undefined)[]) => {
        const [code, character = ''] = [groups[0] ?? groups[1] ?? groups[2], groups[3]];
        return code ? String.fromCodePoint(parseInt(code, 16)) : (ESCAPES[character] ?? character);
      },
    );
}
