// The three plugins of release-it whose options are settings of ours.
import { FORMAT_NAMES, formats } from '../../../formats';
import { isRecord } from '../../../support/collections';
import { literal } from '../../../support/placeholders';
import type { Leftovers } from '../leftovers';
import { isOurPreset, sectionsOfTypes } from '../npm-tools';
import { VERSION } from '../templates';
import { asList, asRecord, asString, asStrings, type Data, type FileRule, type Settings } from '../translator';

const FORMATS = /json|ya?ml|toml|ini|properties|xml|html/;

export function translatePlugins(plugins: Data, left: Leftovers): { settings: Settings; files: FileRule[] } {
  const settings: Settings = {};
  const files: FileRule[] = [];
  for (const [name, value] of Object.entries(plugins)) {
    const options = asRecord(value);
    if (name === '@release-it/conventional-changelog') {
      left.addOthers(options, ['infile', 'preset'], `${name}: `);
      if (!isOurPreset(options.preset)) left.add(`${name}: preset`);
      settings.changelog = options.infile ?? settings.changelog;
      settings.changeTypes = sectionsOfTypes(asRecord(options.preset).types);
    } else if (name === '@release-it/keep-a-changelog') {
      left.addOthers(options, ['filename'], `${name}: `);
      settings.changelog = options.filename ?? 'CHANGELOG.md';
    } else if (name === '@release-it/bumper') {
      left.addOthers(options, ['in', 'out'], `${name}: `);
      files.push(
        ...bumperRules(options.in, left)
          .slice(0, 1)
          .map((rule) => ({ ...rule, source: true })),
      );
      files.push(...asList(options.out).flatMap((entry) => bumperRules(entry, left)));
    } else left.add(`the plugin ${name}`, 'it is a program');
  }
  return { settings, files };
}

function bumperRules(entry: unknown, left: Leftovers): FileRule[] {
  const {
    file,
    type,
    path: keys,
    consumeWholeFile,
    versionPrefix,
  } = isRecord(entry) ? entry : ({ file: entry } as Data);
  const path = asString(file);
  if (path === undefined) return [];
  const kind = asString(type) ? FORMATS.exec(String(type))?.[0] : /\.(json|ya?ml|toml|ini|xml|x?html)$/.exec(path)?.[1];
  if (kind === undefined) return [consumeWholeFile ? { path, template: `${VERSION}\n` } : { path, pattern: VERSION }];
  if (/xml|html/.test(kind)) {
    left.add(`${path}: path`, 'it is a CSS selector, so the current version is looked for in its place');
    return [{ path, pattern: VERSION }];
  }
  const format = FORMAT_NAMES.find((name) => formats[name].files.test(`.${kind}`));
  const value = asString(versionPrefix) ? literal(String(versionPrefix)) + VERSION : undefined;
  return asStrings(keys ?? 'version').map((key) => ({ path, key, format, value }));
}
