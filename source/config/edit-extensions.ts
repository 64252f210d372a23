// Changes the `extensions` list of a config file, and leaves every other byte.
import { applyEdits, modify } from 'jsonc-parser';
import { locateSettings, notEditable, verified, withSetting } from './edit-config';
import { OWN_KEY } from './file-names';

export type ListChange =
  | { action: 'add'; path: string }
  | { action: 'remove'; index: number }
  | { action: 'switch'; index: number; enabled: boolean };

type Table = Record<string, unknown>;

const TOML_HEADER = `[[tool.${OWN_KEY}.extensions]]`;
/** One `[[…extensions]]` entry with its subtables, up to the next unrelated table. */
const TOML_ENTRY =
  /^[ \t]*\[\[\s*tool\.("?)release-wizard\1\.extensions\s*\]\].*\r?\n(?:(?![ \t]*\[(?!tool\."?release-wizard"?\.extensions\.)).*(?:\r?\n|$))*/gm;

export function editExtensions(name: string, text: string, change: ListChange): string {
  const { keys, settings } = locateSettings(name, text);
  const list = (settings.extensions ?? []) as Table[];
  if (change.action !== 'add' && change.index >= list.length) throw notEditable(name, 'the extensions are not in it');
  const extensions =
    change.action === 'add'
      ? [...list, { path: change.path }]
      : change.action === 'remove'
        ? list.toSpliced(change.index, 1)
        : list.with(change.index, { ...list[change.index], enabled: change.enabled });
  const eol = text.includes('\r\n') ? '\r\n' : '\n';
  if (name.endsWith('.toml')) {
    // An empty list of tables is no list at all.
    const { extensions: _, ...others } = settings;
    const expected = extensions.length > 0 ? { ...others, extensions } : others;
    return verified(
      name,
      editToml(text, eol, change),
      expected,
      `the extensions are not written as ${TOML_HEADER} tables`,
    );
  }
  if (change.action === 'add')
    return withSetting(name, text, { keys: ['extensions', -1], value: { path: change.path } });
  if (change.action === 'switch')
    return withSetting(name, text, { keys: ['extensions', change.index, 'enabled'], value: change.enabled });
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { eol, insertSpaces: !indent.includes('\t'), tabSize: indent.length };
  const edits = modify(text, [...keys, 'extensions', change.index], undefined, { formattingOptions });
  return verified(name, applyEdits(text, edits), { ...settings, extensions }, 'the extensions are written oddly');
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
