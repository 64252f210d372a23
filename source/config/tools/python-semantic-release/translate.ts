import { literal } from '../../../support/placeholders';
import { escapeRegExp } from '../../../support/text';
import { Leftovers } from '../leftovers';
import { allOf, endsPrereleases, naming } from '../reviews';
import { pythonFormat, VERSION } from '../templates';
import {
  asList,
  asRecord,
  asString,
  asStrings,
  forEachKey,
  nonEmpty,
  tableAt,
  type Data,
  type Translator,
} from '../translator';

const KEYS = [
  ...['version_variables', 'version_variable', 'version_toml', 'tag_format', 'commit_message', 'branches', 'changelog'],
  ...['commit_parser', 'commit_parser_options', 'major_on_zero', 'allow_zero_version', 'changelog_file'],
];
const NAME = 'python-semantic-release';
const OTHER_TYPES = ['build', 'chore', 'ci', 'docs', 'style', 'refactor', 'test'];
const NUMBER = String.raw`\d+\.\d+\.\d+(?:[-+.]?[\da-zA-Z]+(?:[-+.][\da-zA-Z]+)*)?`;

const convert = pythonFormat({ version: VERSION });

export const translate: Translator = async (file, folder) => {
  const whole = await folder.data(file);
  const config = { ...tableAt(whole, 'semantic_release'), ...tableAt(whole, 'tool', 'semantic_release') };
  const changelog = tableAt(config, 'changelog');
  const left = new Leftovers();
  left.addOthers(config, KEYS);
  left.addOthers(changelog, ['changelog_file', 'default_templates', 'exclude_commit_patterns'], 'changelog.');
  const tagFormat = asString(config.tag_format) ?? 'v{version}';
  const path =
    tableAt(changelog, 'default_templates').changelog_file ?? changelog.changelog_file ?? config.changelog_file;
  const message = asString(config.commit_message)?.trim();
  return {
    settings: {},
    rules: {
      packageSettings: {
        '.': {
          tagFormat: left.template('tag_format', tagFormat, convert),
          changelog: path || undefined,
          files: nonEmpty(versionFiles(config, tagFormat)),
        },
      },
      // Up to version 7 this was only the message's body.
      commitMessage: message?.includes('{version}') ? left.template('commit_message', message, convert) : undefined,
      branches: channelsOf(tableAt(config, 'branches'), left),
      firstVersion: config.allow_zero_version === false ? '1.0.0' : undefined,
      belowOne: { breaking: /^false$/i.test(String(config.major_on_zero)) ? 'minor' : 'major', feature: 'minor' },
      prereleaseStart: 1,
      ...commitRules(config, left),
    },
    review: allOf(
      endsPrereleases(NAME),
      config.allow_zero_version === false &&
        naming(
          ({ version }) => version.startsWith('0.'),
          (names) => `With allow_zero_version off, ${NAME} would give ${names} 1.0.0.`,
          'To get that, run release-wizard 1.0.0.',
        ),
    ),
    ...left.report(),
  };
};

/** `path:variable` and `path:dotted.key`. With `:tf` after it, the value is written as a tag. */
function versionFiles(config: Data, tagFormat: string): Data[] {
  const parts = (value: unknown): string[][] =>
    asStrings(value).flatMap((written) =>
      written.split(typeof value === 'string' ? ',' : '\n').map((one) => one.trim().split(':')),
    );
  const [prefix = ''] = tagFormat.split('{version}');
  const variables = [...parts(config.version_variables), ...parts(config.version_variable)].map(
    ([path, name = '', kind]) => {
      const lead =
        name === '*'
          ? '^'
          : String.raw`(?<![\w.-])${escapeRegExp(name)}['"]?(?:: *str(?= *=))?\s*(?::=|==|[:=@ ])\s*['"]?`;
      return { path, regex: `${lead}${kind === 'tf' ? escapeRegExp(prefix) : ''}(${NUMBER})` };
    },
  );
  const keys = parts(config.version_toml).map(([path, key, kind]) => ({
    path,
    key,
    format: 'toml',
    value: kind === 'tf' ? '${tag}' : undefined,
  }));
  return [...variables, ...keys];
}

/** The first group that matches decides. Only its pre-release branches are news, so it forbids no other branch here. */
function channelsOf(groups: Data, left: Leftovers): unknown[] | undefined {
  const entries = Object.values(groups).map(asRecord);
  const branches = entries.map(({ match = '(main|master)', prerelease, prerelease_token: label = 'rc' }) => ({
    name: left.pattern('branches', String(match), '^'),
    prerelease: prerelease ? literal(String(label)) : false,
  }));
  const isUsable = branches.some(({ prerelease }) => prerelease) && branches.every(({ name }) => name);
  return isUsable ? [...branches, '**'] : undefined;
}

function commitRules(config: Data, left: Leftovers): Data {
  const parser = asString(config.commit_parser) ?? 'conventional';
  if (!/^(conventional|angular)$|\.angular_parser$/.test(parser)) return left.add('commit_parser') ?? {};
  const options = tableAt(config, 'commit_parser_options');
  const [minor, patch] = [asStrings(options.minor_tags ?? 'feat'), asStrings(options.patch_tags ?? ['fix', 'perf'])];
  const others = asStrings(options.allowed_tags ?? options.other_allowed_tags ?? OTHER_TYPES);
  const otherBump = [undefined, undefined, 'patch', 'minor', 'major'][Number(options.default_bump_level ?? 0)];
  // A commit that calls for a release is listed even if a pattern excludes it.
  const lead = String.raw`^(?!(?:${[...minor, ...patch].map(escapeRegExp).join('|')})[(!:])`;
  const excluded = asList(tableAt(config, 'changelog').exclude_commit_patterns).flatMap(
    (source) => left.pattern('changelog.exclude_commit_patterns', String(source), lead) ?? [],
  );
  return {
    defaultBump: 'none',
    defaultSection: false,
    bodyEntries: (options.parse_squash_commits ?? parser === 'conventional') ? 'all' : 'none',
    changeTypes: {
      ...forEachKey(excluded, { section: false }),
      ...forEachKey(['feat', 'fix', 'perf', 'revert'], { bump: 'none', section: false }),
      ...forEachKey(others, { bump: otherBump ?? 'none', section: true }),
      ...forEachKey(patch, { bump: 'patch', section: true }),
      ...forEachKey(minor, { bump: 'minor', section: true }),
    },
  };
}
