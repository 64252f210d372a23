import { isGlob } from '../../../support/globs';
import { literal } from '../../../support/placeholders';
import { hooksOf, Leftovers, NO_PUSH, withVariables } from '../leftovers';
import { endsPrereleases } from '../reviews';
import { converter, lookUp, VERSION, type Converter, type Names } from '../templates';
import { asRecord, asString, asStrings, nonEmpty, type Data, type FileRule, type Translator } from '../translator';

const KEYS = [
  ...['name', 'version', 'version_files', 'version_provider', 'version_scheme', 'version_type', 'tag_format'],
  ...['bump_message', 'annotated_tag', 'annotated_tag_message', 'gpg_sign', 'major_version_zero', 'prerelease_offset'],
  ...[
    'update_changelog_on_bump',
    'changelog_file',
    'change_type_map',
    'pre_bump_hooks',
    'post_bump_hooks',
    'customize',
  ],
];
/** These are for writing and checking commit messages, or describe what we do anyway. */
const HARMLESS = [
  ...['style', 'use_shortcuts', 'allow_abort', 'allowed_prefixes', 'retry_after_failure', 'message_length_limit'],
  ...['always_signoff', 'breaking_change_exclamation_in_title', 'changelog_incremental', 'changelog_start_rev'],
];
const PROMPT_KEYS = ['message_template', 'example', 'schema', 'schema_pattern', 'questions', 'info', 'info_path'];
const SCHEMES: Names = { pep440: 'pep440', semver: 'semver', semver2: 'semver' };
const PROVIDERS: Names = {
  pep621: 'pyproject.toml',
  poetry: 'pyproject.toml',
  uv: 'pyproject.toml',
  cargo: 'Cargo.toml',
  npm: 'package.json',
  composer: 'composer.json',
};

/** Python's `string.Template`, which leaves a name that it does not know as text. */
const substituting = (names: Names): Converter =>
  converter(/\$\$|\$(\w+)|\$\{(\w+)\}/g, ([whole, bare, braced]) =>
    whole === '$$' ? '$' : (lookUp(names, bare ?? braced ?? '') ?? literal(whole)),
  );

const inMessage = substituting({ new_version: VERSION, current_version: '${previousVersion}' });
const inTag: Converter = (format) =>
  substituting({ version: VERSION })(
    format.replace(/\$\{?major\}?\.\$\{?minor\}?\.\$\{?patch\}?([-.]?\$\{?(pre|dev)release\}?)*/, () => VERSION),
  );

const inHooks = withVariables('CZ_', {
  PRE_NEW_VERSION: 'version',
  PRE_NEW_TAG_VERSION: 'tag',
  PRE_CURRENT_VERSION: 'previousVersion',
  POST_CURRENT_VERSION: 'version',
  POST_CURRENT_TAG_VERSION: 'tag',
  POST_PREVIOUS_VERSION: 'previousVersion',
});

export const translate: Translator = async (file, folder) => {
  const whole = await folder.data(file);
  const config = asRecord((file.endsWith('.toml') ? asRecord(whole.tool) : whole).commitizen);
  // Many projects use it only to write commit messages.
  if (Object.keys(config).every((key) => key === 'name' || HARMLESS.includes(key))) return undefined;
  const left = new Leftovers();
  left.addOthers(config, [...KEYS, ...HARMLESS]);
  const chosen = (key: string, choices: Names): string | undefined => {
    const name = asString(config[key]);
    return name && (lookUp(choices, name) ?? left.add(key, `"${name}" is a plugin`));
  };
  const source = chosen('version_provider', { ...PROVIDERS, commitizen: '', scm: '' });
  const version = (config.version_provider ?? 'commitizen') === 'commitizen' ? asString(config.version) : undefined;
  const changelog = asString(config.changelog_file);
  const rules = {
    commitMessage: left.template('bump_message', config.bump_message, inMessage),
    belowOne: { breaking: config.major_version_zero ? 'minor' : 'major', feature: 'minor' },
    ...commitRules(config, left),
  };
  const tagFormat = left.template('tag_format', config.tag_format, inTag);
  const fileRules = asStrings(config.version_files).map(fileRule);
  const written = config.update_changelog_on_bump ? (changelog ?? 'CHANGELOG.md') : undefined;
  const { untranslated } = left.report();

  const scheme = chosen('version_scheme', SCHEMES) ?? chosen('version_type', SCHEMES);
  const hooks = hooksOf({
    afterBump: left.commands('pre_bump_hooks', config.pre_bump_hooks, inHooks),
    afterRelease: left.commands('post_bump_hooks', config.post_bump_hooks, inHooks),
  });
  const annotation = asString(config.annotated_tag_message);
  const isAnnotated = config.annotated_tag || config.gpg_sign;
  const isKept = changelog !== undefined && folder.text(changelog) !== undefined;
  return {
    ...left.report(),
    settings: {},
    rules: {
      ...rules,
      packageSettings: { '.': { tagFormat, changelog: written, files: nonEmpty(fileRules.map(entryOf)) } },
    },
    untranslated: [
      ...untranslated,
      ...(hooks?.afterBump ? [{ setting: 'pre_bump_hooks', reason: 'release-wizard init takes them over' }] : []),
    ],
    copied: {
      settings: {
        ...rules,
        scheme,
        tagFormat,
        tagMessage: annotation ? literal(annotation) : isAnnotated ? '${tag}' : undefined,
        sign: config.gpg_sign === true || undefined,
        changelog: written ?? config.update_changelog_on_bump ?? (isKept ? changelog : undefined),
        prereleaseStart: config.prerelease_offset || undefined,
        hooks,
      },
      untranslated: left.report().untranslated,
    },
    defaults: { tagFormat: VERSION, commitMessage: 'bump: version ${previousVersion} → ${version}', tagMessage: false },
    files: [...(source ? [{ path: source, source: true }] : []), ...fileRules],
    review: endsPrereleases('commitizen'),
    version: config.version_provider === 'scm' ? false : version,
    notes: [NO_PUSH, ...(hooks ? ['Scripts that hooks start get RELEASE_* variables in place of CZ_*.'] : [])],
  };
};

const entryOf = ({ path, within }: FileRule): Data => ({
  path,
  within: within && `^(?=.*(?:${within.regex})).*`,
  optional: isGlob(path) || undefined,
});

/** `src/oar.py:__version__` names a file, and a regular expression that picks its lines. */
function fileRule(written: string): FileRule {
  const [path = '', ...rest] = written.split(':');
  const regex = rest.join(':');
  return { path, pattern: VERSION, within: regex ? { regex, isByLine: true } : undefined };
}

function commitRules(config: Data, left: Leftovers): Data {
  const { name = 'cz_conventional_commits' } = config;
  const custom = name === 'cz_customize' ? asRecord(config.customize) : {};
  if (name !== 'cz_customize' && name !== 'cz_conventional_commits')
    left.add('name', `the rules of "${String(name)}" are a plugin`);
  left.addOthers(custom, [...PROMPT_KEYS, 'bump_map', 'bump_pattern', 'change_type_map'], 'customize.');
  // Its standard rules differ from ours only in these types.
  const rules: Record<string, Data> = custom.bump_map
    ? {}
    : { refactor: { bump: 'patch', section: true }, revert: { bump: 'none', section: false } };
  // The keyword is the pattern's first group. It stands anywhere in a message, or after a ^ at its start.
  const anchor = /^(\^?)\((?!\?)/.exec(asString(custom.bump_pattern) ?? '^(')?.[1];
  for (const [keyword, level] of Object.entries(asRecord(custom.bump_map))) {
    if (level === 'MAJOR' && /BREAKING|!/.test(keyword)) continue;
    const word = anchor === undefined ? undefined : /^\^?([\w-]+)$/.exec(keyword)?.[1];
    if (word === undefined) left.add(`customize.bump_map (${keyword})`);
    else rules[`/${anchor}${word}/`] = { bump: String(level).toLowerCase() };
  }
  for (const [type, section] of Object.entries({
    ...asRecord(custom.change_type_map),
    ...asRecord(config.change_type_map),
  }))
    if (/^[\w-]+$/.test(type)) rules[type] = { ...rules[type], section };
    else left.add(`change_type_map (${type})`);
  const isStandard = name === 'cz_conventional_commits';
  return {
    changeTypes: rules,
    defaultBump: isStandard || custom.bump_map ? 'none' : undefined,
    defaultSection: isStandard ? false : undefined,
  };
}
