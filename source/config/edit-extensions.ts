// Changes the `extensions` list of a config file, and leaves every other byte.
import { applyEdits, modify } from 'jsonc-parser';
import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { parseJsonData } from '../formats/json';
import { parseTomlData } from '../formats/toml';
import { refusal } from '../support/problem';
import { OWN_KEY } from './file-names';
import { isSemanticRelease } from './semantic-release';

export type ListChange =
  | { action: 'add'; path: string }
  | { action: 'remove'; index: number }
  | { action: 'switch'; index: number; enabled: boolean };

type Table = Record<string, unknown>;

const TOML_HEADER = `[[tool.${OWN_KEY}.extensions]]`;
/** One `[[…extensions]]` entry with its subtables, up to the next unrelated table. */
const TOML_ENTRY =
  /^[ \t]*\[\[\s*tool\.("?)release-wizard\1\.extensions\s*\]\].*\r?\n(?:(?![ \t]*\[(?!tool\."?release-wizard"?\.extensions\.)).*(?:\r?\n|$))*/gm;

/** The keys that lead to our settings in this file, and the list that is there. */
function locate(name: string, text: string): { keys: string[]; list: Table[] } {
  const isToml = name.endsWith('.toml');
  const whole = (isToml ? parseTomlData(text) : parseJsonData(text)) as Table;
  const isEmbedded = basename(name) === 'package.json' || OWN_KEY in whole || isSemanticRelease(whole);
  const keys = [...(isToml ? ['tool', OWN_KEY] : isEmbedded ? [OWN_KEY] : []), 'extensions'];
  const list = keys.reduce<unknown>((value, key) => (value as Table | undefined)?.[key], whole) ?? [];
  // smol-toml's tables have no prototype, which a strict comparison would notice.
  return { keys, list: JSON.parse(JSON.stringify(list)) as Table[] };
}

export function editExtensions(name: string, text: string, change: ListChange): string {
  const { keys, list } = locate(name, text);
  if (change.action !== 'add' && change.index >= list.length) throw notEditable(name, 'are not in it');
  const expected =
    change.action === 'add'
      ? [...list, { path: change.path }]
      : change.action === 'remove'
        ? list.toSpliced(change.index, 1)
        : list.with(change.index, { ...list[change.index], enabled: change.enabled });
  const eol = text.includes('\r\n') ? '\r\n' : '\n';
  const edited = name.endsWith('.toml') ? editToml(text, eol, change) : editJson(text, eol, keys, change);
  try {
    if (isDeepStrictEqual(locate(name, edited).list, expected)) return edited;
  } catch {
    // The edit broke the file, which is reported below.
  }
  throw notEditable(name, name.endsWith('.toml') ? `are not written as ${TOML_HEADER} tables` : 'are written oddly');
}

function notEditable(path: string, cause: string): Error {
  return refusal(
    'config-not-editable',
    `${path} cannot be edited, because the extensions ${cause}.`,
    'Make this change by hand.',
    { path },
  );
}

function editJson(text: string, eol: string, keys: string[], change: ListChange): string {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { eol, insertSpaces: !indent.includes('\t'), tabSize: indent.length };
  const [path, value] =
    change.action === 'add'
      ? [[-1], { path: change.path }]
      : change.action === 'remove'
        ? [[change.index], undefined]
        : [[change.index, 'enabled'], change.enabled];
  return applyEdits(text, modify(text, [...keys, ...path], value, { formattingOptions }));
}

function editToml(text: string, eol: string, change: ListChange): string {
  if (change.action === 'add')
    return `${text}${text.endsWith('\n') ? '' : eol}${['', TOML_HEADER, `path = ${JSON.stringify(change.path)}`, ''].join(eol)}`;
  let index = 0;
  return text.replace(TOML_ENTRY, (entry) => {
    if (index++ !== change.index) return entry;
    // Keep the comments at the end of the entry: they belong to the next table.
    if (change.action === 'remove') return /(?:^[ \t]*#.*\r?\n\s*)*$(?![^])/m.exec(entry)?.[0] ?? '';
    const [beforeSubtables = ''] = entry.split(/\n[ \t]*\[/, 1);
    const key = /^([ \t]*enabled\s*=\s*)(?:true|false)/m;
    return key.test(beforeSubtables)
      ? entry.replace(key, `$1${change.enabled}`)
      : entry.replace('\n', `\nenabled = ${change.enabled}${eol}`);
  });
}
