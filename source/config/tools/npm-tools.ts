// What the translators of the tools from npm share.
import { hasComputed } from '../../formats/script-data';
import { isRecord } from '../../support/collections';
import type { Leftovers } from './leftovers';
import { isScript } from './tool';
import { asList, asRecord, asString, type Data, type ToolFolder, type Translation } from './translator';

/** The translation of a config that is a program, and computes some of its values. Undefined for one that is all data. */
export async function unreadScript(file: string, folder: ToolFolder): Promise<Translation | undefined> {
  const reason = 'it is a program, and none of it is run. Save its settings as JSON, then run init --force';
  return isScript(file) && hasComputed(await folder.data(file))
    ? { settings: {}, untranslated: [{ setting: 'the whole file', reason }] }
    : undefined;
}

/** Flags change a release as the config does, so a script that passes any is named. */
export function addScriptFlags(manifest: Data, programs: string, left: Leftovers): void {
  for (const [name, script] of Object.entries(asRecord(manifest.scripts))) {
    const flags = new RegExp(String.raw`(?:^|\s)(?:${programs})\s+([^&|;]*[^&|;\s])`).exec(String(script))?.[1];
    if (flags) left.add(`the script "${name}" in package.json`, `it passes ${flags}`);
  }
}

/** "changeTypes" for the `types` of conventional-changelog. */
export function sectionsOfTypes(types: unknown): Data | undefined {
  const rules = asList(types)
    .map(asRecord)
    .filter(({ type, section, hidden }) => typeof type === 'string' && (section || hidden))
    .map(({ type, scope, section, hidden }) => [
      typeof scope === 'string' ? `${String(type)}(${scope})` : type,
      { section: hidden ? false : section },
    ]);
  return rules.length > 0 ? (Object.fromEntries(rules) as Data) : undefined;
}

/** Whether a preset of conventional-changelog reads commits as we do. */
export function isOurPreset(preset: unknown): boolean {
  const name = isRecord(preset) ? preset.name : preset;
  return name === undefined || /(^|-)(angular|conventionalcommits)$/i.test(asString(name) ?? '');
}
