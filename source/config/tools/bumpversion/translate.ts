// bumpversion, bump2version and bump-my-version.
import { fill, placeholdersIn } from '../../../support/placeholders';
import { isCalverFormat } from '../../../version/schemes/calver';
import type { Command } from '../../values';
import { hooksOf, Leftovers, NO_PUSH, withVariables } from '../leftovers';
import { numberNames, pythonFormat, VERSION, type Converter } from '../templates';
import {
  asList,
  asRecord,
  asString,
  asStrings,
  CURRENT,
  type Data,
  type FileRule,
  type Settings,
  type Translator,
} from '../translator';
import { readBumpversionIni } from './ini';

const PLAIN_FORMAT = '{major}.{minor}.{patch}';
const MESSAGE = 'Bump version: ${previousVersion} → ${version}';
const FILE_KEYS = [
  'parse',
  'serialize',
  'search',
  'replace',
  'regex',
  'ignore_missing_version',
  'ignore_missing_files',
];
const KEYS = [
  ...['current_version', 'files', 'parts', 'commit', 'message', 'tag', 'tag_name', 'tag_message', 'sign_tags'],
  ...['setup_hooks', 'pre_commit_hooks', 'post_commit_hooks', 'allow_shell_hooks', ...FILE_KEYS],
];

/** How a `#` or `;` is written where it would start a comment. */
const ESCAPES = { '#': '#', ';': ';' };

const writing = (version: string): Converter =>
  pythonFormat({
    ...ESCAPES,
    ...numberNames('new_'),
    new_version: version,
    current_version: version === VERSION ? '${previousVersion}' : undefined,
    branch_name: '${branch}',
    distance_to_latest_tag: '${distance}',
  });

const inHooks = withVariables('BVHOOK_', {
  NEW_VERSION: 'version',
  NEW_VERSION_TAG: 'tag',
  NEW_MAJOR: 'major',
  NEW_MINOR: 'minor',
  NEW_PATCH: 'patch',
  CURRENT_VERSION: 'previousVersion',
  BRANCH_NAME: 'branch',
  DISTANCE_TO_LATEST_TAG: 'distance',
});

export const translate: Translator = async (file, folder) => {
  const config = file.endsWith('.toml')
    ? asRecord(asRecord((await folder.data(file)).tool).bumpversion)
    : readBumpversionIni(file, folder.text(file) ?? '');
  const left = new Leftovers();
  const template = (key: string): string | undefined => left.template(key, config[key], writing(VERSION));
  const commands = (key: string): Command[] => left.commands(key, config[key], inHooks);
  const hooks = hooksOf({
    beforeBump: commands('setup_hooks'),
    afterBump: commands('pre_commit_hooks'),
    afterRelease: commands('post_commit_hooks'),
  });
  left.addOthers(config, KEYS);
  return {
    settings: {
      ...versionFormat(config, left),
      tagFormat: template('tag_name'),
      commitMessage: template('message'),
      tagMessage: config.tag_message === '' ? false : template('tag_message'),
      commit: config.commit === false ? false : undefined,
      tag: config.tag === false ? false : undefined,
      sign: config.sign_tags === true || undefined,
      hooks,
    },
    defaults: { commitMessage: MESSAGE, tagMessage: MESSAGE },
    files: asList(config.files).flatMap((entry) => fileRule(asRecord(entry), config, left) ?? []),
    version: asString(config.current_version),
    ...left.report(),
    notes: [
      ...(config.commit === false ? [] : [NO_PUSH]),
      ...(hooks ? ['Scripts that hooks start get RELEASE_* variables in place of BVHOOK_*.'] : []),
    ],
  };
};

/** What `serialize` and `parts` say about calendar versions and the pre-release counter. */
function versionFormat(config: Data, left: Leftovers): Settings {
  const formats = asStrings(config.serialize);
  const [longest = PLAIN_FORMAT] = formats;
  const part = (name = ''): Data => asRecord(asRecord(config.parts)[name]);
  const names = [...longest.matchAll(/\{(\w+)\}/g)].map(([, name]) => name);
  if (formats.length === 1 && names.some((name) => part(name).calver_format)) {
    const calver = longest.replace(/\{(\w+)\}/g, (_, name: string) =>
      (asString(part(name).calver_format) ?? (/^m(aj|in)or$/.test(name) ? name.toUpperCase() : 'MICRO')).replace(
        /[{}]/g,
        '',
      ),
    );
    if (isCalverFormat(calver)) return { scheme: { calver } };
  }
  if (formats.some((format) => format !== PLAIN_FORMAT))
    left.add(
      `serialize (${formats.join(', ')})`,
      'versions are spelled as "scheme" says, and pre-releases are made with --preid',
    );
  const label = names.findIndex((name) => part(name).values);
  const counter = label === -1 ? undefined : names[label + 1];
  for (const [name, options] of Object.entries(asRecord(config.parts)))
    left.addOthers(
      asRecord(options),
      name === counter ? ['first_value'] : name === names[label] ? ['values', 'optional_value', 'first_value'] : [],
      `parts.${name}.`,
    );
  const start = counter && part(counter).first_value;
  return { prereleaseStart: start ? Number(start) : undefined };
}

function fileRule(own: Data, config: Data, left: Leftovers): FileRule | undefined {
  const options = { ...config, ...own };
  const path = asString(own.glob ?? own.filename);
  if (path === undefined) return left.add('files', 'an entry has neither filename nor glob');
  left.addOthers(
    own,
    [...FILE_KEYS, 'filename', 'glob', 'glob_exclude', 'key_path', 'ignore_missing_file'],
    `${path}: `,
  );
  const version = spelling(path, asStrings(own.serialize), asStrings(config.serialize), left);
  if (version === undefined) return undefined;
  const search = asString(options.search) ?? '{current_version}';
  // Taken literally, a search without a replace would wipe out the text around the version.
  const replace = asString(options.replace) ?? (search.includes('{current_') ? undefined : '{new_version}');
  const sought = (current: string): string | undefined =>
    left.template(
      `${path}: search`,
      search,
      pythonFormat({ ...ESCAPES, ...numberNames('current_'), current_version: current }),
    );
  const pattern = sought(options.regex ? CURRENT : version);
  const value = replace === undefined ? undefined : left.template(`${path}: replace`, replace, writing(version));
  if (pattern === undefined || (replace !== undefined && value === undefined)) return undefined;
  const rule = { path, key: asString(own.key_path), except: asStrings(own.glob_exclude) };
  if (!options.regex) return { ...rule, pattern, value: value === pattern ? undefined : value };

  if (placeholdersIn(pattern).length > 0)
    return left.add(`${path}: search`, 'a regular expression here has no placeholders');
  const regex = fill(pattern, {});
  if (regex.includes(CURRENT) && placeholdersIn(value?.replace(version, '') ?? '').length === 0)
    return { ...rule, pattern: version, within: { regex, isByLine: false } };
  if (/\\(\d|g<)/.test(value ?? '')) return left.add(`${path}: replace`, 'it refers to groups of the search');
  return {
    ...rule,
    regex: `(?<version>${regex.replaceAll(CURRENT, String.raw`\d[\w.+-]*`)})`,
    value: value?.replaceAll('\\n', '\n'),
  };
}

/** Our template for the version in a file that may have a `serialize` of its own. */
function spelling(path: string, formats: string[], usual: string[], left: Leftovers): string | undefined {
  if (formats.length === 0 || (formats.length > 1 && formats.join() === usual.join())) return VERSION;
  if (formats.length > 1 && formats.at(-1) === PLAIN_FORMAT) {
    // A manifest gets its ecosystem's spelling anyway.
    if (!/(^|\/)(package(-lock)?\.json|(Cargo|pyproject)\.toml)$/.test(path))
      left.add(
        `${path}: serialize`,
        'a pre-release is spelled as in the other files, unless you give the entry a "style"',
      );
    return VERSION;
  }
  if (formats.join() === (usual.join() || PLAIN_FORMAT)) return VERSION;
  if (formats.length > 1) return left.add(path, 'its serialize has several formats');
  return left.template(`${path}: serialize`, formats[0], pythonFormat(numberNames()));
}
