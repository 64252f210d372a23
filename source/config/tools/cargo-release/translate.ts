import { userRegExp } from '../../../formats/user-regexp';
import { Leftovers } from '../leftovers';
import { doubleBraces, VERSION } from '../templates';
import {
  asList,
  asRecord,
  asString,
  nonEmpty,
  tableAt,
  type Data,
  type ToolFolder,
  type Translator,
} from '../translator';

const KEYS = ['tag-name', 'tag-prefix', 'tag-message', 'pre-release-commit-message', 'pre-release-replacements'];
const NAMES = {
  version: VERSION,
  prev_version: '${previousVersion}',
  crate_name: '${name}',
  date: '${date}',
  tag_name: '${tag}',
};
/** A release writes the changelog's heading and links itself. */
const CHANGELOG = /(^|\/)(change|history|news|release)[\w-]*\.md$/i;

export const translate: Translator = async (_, folder) => {
  const manifest = await folder.dataIfValid('Cargo.toml');
  if (!manifest.package && !manifest.workspace) return undefined;
  const config = {
    ...(await folder.data('release.toml')),
    ...tableAt(manifest, 'workspace', 'metadata', 'release'),
    ...tableAt(manifest, 'package', 'metadata', 'release'),
  };
  const left = new Leftovers();
  left.addOthers(config, KEYS);
  if (config['pre-release-hook']) left.add('pre-release-hook', 'run it as an afterBump hook');
  // In a workspace these hold for each crate, under a name and a folder of its own.
  const isOneCrate = !manifest.workspace;
  const convert = doubleBraces(NAMES);
  const prefix = left.template('tag-prefix', config['tag-prefix'], convert);
  const name = config['tag-name'] ?? (prefix === undefined ? undefined : '{{prefix}}v{{version}}');
  const tagFormat = left.template(
    'tag-name',
    name,
    doubleBraces({ ...NAMES, prefix: prefix ?? (isOneCrate ? '' : '${name}-') }),
  );
  const files = asList(config['pre-release-replacements']).flatMap((written) =>
    manifest.package ? entryOf(asRecord(written), folder, left) : [],
  );
  const message = (key: string): string | undefined =>
    isOneCrate
      ? left.template(key, config[key] || undefined, doubleBraces({ ...NAMES, prefix: prefix ?? '' }))
      : undefined;
  const hasName = tagFormat?.includes('${name}');
  return {
    settings: {},
    rules: {
      commitMessage: message('pre-release-commit-message'),
      tagMessage: message('tag-message'),
      packageSettings: { '.': { tagFormat: isOneCrate || !hasName ? tagFormat : undefined, files: nonEmpty(files) } },
    },
    ...left.report(),
  };
};

function entryOf({ file, search, replace, prerelease }: Data, folder: ToolFolder, left: Leftovers): Data[] {
  const [path = '', source = '', text = ''] = [file, search, replace].map(asString);
  if (CHANGELOG.test(path)) return [];
  const setting = 'pre-release-replacements';
  const pattern = left.pattern(setting, source) === undefined ? undefined : userRegExp(source);
  if (!pattern?.test(folder.peek(path))) return [];
  const value = /\$\{?\w/.test(text)
    ? left.add(setting, `${path}: "${text}" refers to a group`)
    : left.template(setting, text, doubleBraces(NAMES));
  return value === undefined ? [] : [{ path, regex: `(?<version>${source})`, value, stableOnly: !prerelease }];
}
