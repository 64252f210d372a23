// Adds to our settings in a config file, and leaves every other byte.
import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { findNodeAtLocation, parseTree, type Node } from 'jsonc-parser';
import { parseJsonData } from '../formats/json';
import { lineEnding, replaceSpans } from '../formats/span';
import { parseTomlData } from '../formats/toml';
import { refusal } from '../support/problem';
import { OWN_KEY } from './file-names';
import { isSemanticRelease } from './semantic-release';
import { isRecord } from './tools/translator';

type Table = Record<string, unknown>;
type Keys = readonly (string | number)[];

/** Sets the value at `keys`, which start at our settings. A last key of -1 appends to a list. */
export interface Setting {
  keys: Keys;
  value: unknown;
}

/** Our settings in this file, and the keys that lead to them. */
export function locateSettings(name: string, text: string): { keys: string[]; settings: Table } {
  const isToml = name.endsWith('.toml');
  const whole = (isToml ? parseTomlData(text) : parseJsonData(text)) as Table;
  const isEmbedded = basename(name) === 'package.json' || OWN_KEY in whole || isSemanticRelease(whole);
  const keys = isToml ? ['tool', OWN_KEY] : isEmbedded ? [OWN_KEY] : [];
  const settings = keys.reduce<unknown>((value, key) => (value as Table | undefined)?.[key], whole) ?? {};
  // smol-toml's tables have no prototype, which a strict comparison would notice.
  return { keys, settings: JSON.parse(JSON.stringify(settings)) as Table };
}

/** The edited text, if it parses to the settings that were meant. */
export function verified(name: string, edited: string, expected: unknown, cause: string): string {
  try {
    if (isDeepStrictEqual(locateSettings(name, edited).settings, expected)) return edited;
  } catch {
    // The edit broke the file, which is reported below.
  }
  throw notEditable(name, cause);
}

export function notEditable(path: string, cause: string): Error {
  return refusal('config-not-editable', `${path} cannot be edited, because ${cause}.`, 'Make this change by hand.', {
    path,
  });
}

export function withSetting(name: string, text: string, { keys, value }: Setting): string {
  const { keys: lead, settings } = locateSettings(name, text);
  const edited = name.endsWith('.toml')
    ? setInToml(text, settings, keys, value)
    : setInJson(text, [...lead, ...keys], value);
  return verified(name, edited, withValue(settings, keys, value), `"${keys[0]}" is written in an unusual way`);
}

function withValue(holder: unknown, [key, ...rest]: Keys, value: unknown): unknown {
  if (key === undefined) return value;
  if (typeof key === 'string') {
    const table = isRecord(holder) ? holder : {};
    return { ...table, [key]: withValue(table[key], rest, value) };
  }
  const list: unknown[] = Array.isArray(holder) ? holder : [];
  return key === -1 ? [...list, value] : list.with(key, withValue(list[key], rest, value));
}

/** On one line, as `{ "a": [1, 2] }` or as TOML's `{ a = [1, 2] }`. */
function inline(value: unknown, keyOf = (key: string): string => `${JSON.stringify(key)}: `): string {
  if (Array.isArray(value)) return `[${value.map((item) => inline(item, keyOf)).join(', ')}]`;
  if (!isRecord(value)) return JSON.stringify(value);
  const pairs = Object.entries(value).map(([key, own]) => keyOf(key) + inline(own, keyOf));
  return `{ ${pairs.join(', ')} }`;
}

/** jsonc-parser's own `modify` is not used, since it reformats the lines around its edit. */
function setInJson(text: string, keys: Keys, value: unknown): string {
  const root = parseTree(text, [], { allowTrailingComma: true });
  const nodeAt = (depth: number): Node | undefined => root && findNodeAtLocation(root, keys.slice(0, depth));
  let depth = keys.length;
  while (depth > 0 && !nodeAt(depth)) depth--;
  const [node, key] = [nodeAt(depth), keys[depth]];
  if (!node) return text;
  const end = node.offset + node.length;
  if (key === undefined) return replaceSpans(text, [{ start: node.offset, end, text: inline(value) }]);

  const item =
    (typeof key === 'string' ? `${JSON.stringify(key)}: ` : '') +
    inline(withValue(undefined, keys.slice(depth + 1), value));
  const insert = (at: number, added: string, into = text): string => into.slice(0, at) + added + into.slice(at);
  const eol = lineEnding(text);
  const last = node.children?.at(-1);
  if (!last) {
    const isOpen = text.slice(node.offset, end).includes('\n');
    return insert(node.offset + 1, node === root ? `${eol}  ${item}${isOpen ? '' : eol}` : item);
  }
  const lastEnd = last.offset + last.length;
  const indent = text.slice(text.lastIndexOf('\n', last.offset) + 1, last.offset);
  // The rest of the last item's line, with its comment, stays on that line.
  const rest = /^[ \t]*(,?)[ \t]*(?:\/\/.*|\/\*.*?\*\/[ \t]*)?(?=\r?\n)/.exec(text.slice(lastEnd));
  if (!rest || indent.trim() !== '') return insert(lastEnd, `, ${item}`);
  const [line, comma] = rest;
  return insert(lastEnd, comma ? '' : ',', insert(lastEnd + line.length, `${eol}${indent}${item}${comma}`));
}

const tomlKey = (key: string): string => `${/^[\w-]+$/.test(key) ? key : JSON.stringify(key)} = `;
const TOML_STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*/g;

/** For a key of `[tool.release-wizard]` that is new, or whose list or table is written inline. */
function setInToml(text: string, settings: Table, [key = '', inner, ...deeper]: Keys, value: unknown): string {
  const header = /^[ \t]*\[\s*tool\.("?)release-wizard\1\s*\].*/m.exec(text);
  if (!header || deeper.length > 0) return text;
  const from = header.index + header[0].length;
  if (!(key in settings)) {
    const line =
      tomlKey(String(key)) + inline(inner === undefined ? value : withValue(undefined, [inner], value), tomlKey);
    return text.slice(0, from) + lineEnding(text) + line + text.slice(from);
  }
  const opening = new RegExp(`^[ \\t]*${key}[ \\t]*=[ \\t]*[[{]`, 'm').exec(text.slice(from));
  if (!opening) return text;
  // With strings and comments blanked, the brackets that are left can be counted.
  const bare = text.replace(TOML_STRING_OR_COMMENT, (found) =>
    (found.startsWith('#') ? ' ' : '_').repeat(found.length),
  );
  let at = from + opening.index + opening[0].length;
  for (let depth = 1; at < bare.length && depth > 0; at++)
    depth += Number('[{'.includes(bare.charAt(at))) - Number(']}'.includes(bare.charAt(at)));
  const before = bare.slice(0, at - 1).trimEnd();
  const separator = /[[{]$/.test(before) ? '' : before.endsWith(',') ? ' ' : ', ';
  const item = (typeof inner === 'string' ? tomlKey(inner) : '') + inline(value, tomlKey);
  return text.slice(0, before.length) + separator + item + text.slice(before.length);
}
