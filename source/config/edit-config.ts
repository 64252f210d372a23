// Adds to our settings in a config file, and leaves every other byte.
import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { parseJsonData } from '../formats/json';
import { inline, setInJson, withValue, type Keys } from '../formats/json-edit';
import { lineEnding } from '../formats/span';
import { parseTomlData } from '../formats/toml';
import { refusal } from '../support/problem';
import { OWN_KEY } from './file-names';
import { isAnotherTools } from './tools/shared-name';

type Table = Record<string, unknown>;

/** Sets the value at `keys`, which start at our settings. A last key of -1 appends to a list. */
export interface Setting {
  keys: Keys;
  value: unknown;
}

/** Our settings in this file, and the keys that lead to them. */
export function locateSettings(name: string, text: string): { keys: string[]; settings: Table } {
  const isToml = name.endsWith('.toml');
  const whole = (isToml ? parseTomlData(text) : parseJsonData(text)) as Table;
  const isEmbedded = basename(name) === 'package.json' || OWN_KEY in whole || isAnotherTools(whole);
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
