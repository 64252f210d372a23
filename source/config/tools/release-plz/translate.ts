import { userRegExp } from '../../../formats/user-regexp';
import { groupBy, pluck, unique } from '../../../support/collections';
import { dirOf, isWithin, joinPath } from '../../../support/paths';
import { warning } from '../../../support/problem';
import { listed } from '../../../support/text';
import { sectionsOfParsers } from '../git-cliff/commit-parsers';
import { Leftovers } from '../leftovers';
import { allOf, naming } from '../reviews';
import { doubleBraces, VERSION } from '../templates';
import {
  asList,
  asRecord,
  asString,
  asStrings,
  nonEmpty,
  tableAt,
  type Data,
  type Review,
  type ToolFolder,
  type Translator,
} from '../translator';

const KEYS = [
  ...['name', 'release', 'git_tag_name', 'version_group', 'features_always_increment_minor', 'release_commits'],
  ...['changelog_path', 'changelog_include', 'changelog_update', 'changelog_config', 'semver_check'],
  ...['custom_minor_increment_regex', 'custom_major_increment_regex'],
];
const DEFAULT_PARSERS = [
  ...['added', 'changed', 'deprecated', 'removed', 'fixed', 'security'].map((group) => ({
    message: `^${group === 'added' ? 'feat' : group === 'fixed' ? 'fix' : group}`,
    group,
  })),
  { message: '.*', group: 'other' },
];
const TYPES = ['feat', 'fix', 'perf', 'revert', 'docs', 'style', 'refactor', 'test', 'build', 'ci', 'chore'];

interface Crate {
  name: string;
  dir: string;
  /** The workspace's options, with its own on top. */
  options: Data;
  isLibrary: boolean;
  isReleased: boolean;
}

export const translate: Translator = async (file, folder) => {
  // It needs no config, and then its workflow is all there is.
  const config = file.endsWith('.toml') ? await folder.data(file) : {};
  const workspace = tableAt(config, 'workspace');
  const left = new Leftovers();
  for (const table of [workspace, ...asList(config.package).map(asRecord)]) left.addOthers(table, KEYS);
  left.addOthers(tableAt(config, 'changelog'), ['commit_parsers'], 'changelog.');
  const crates = await findCrates(config, folder);
  const released = crates.filter(({ isReleased }) => isReleased);
  if (released.length === 0) return { settings: {}, ...left.report() };

  const cliff = typeof workspace.changelog_config === 'string' ? await folder.data(workspace.changelog_config) : {};
  const changelog = { ...tableAt(cliff, 'git'), ...tableAt(cliff, 'changelog'), ...tableAt(config, 'changelog') };
  const sections = sectionsOfParsers(changelog.commit_parsers ?? DEFAULT_PARSERS, asString(changelog.body), left);
  const bumps = bumpsOf(workspace, left);
  const keys = unique([...Object.keys(bumps), ...Object.keys(sections.changeTypes)]);
  const groups = groupBy(
    released.filter(({ options }) => options.version_group),
    ({ options }) => options.version_group,
  );
  return {
    settings: {},
    rules: {
      ignore: nonEmpty(crates.flatMap(({ name, options }) => (options.release === false ? name : []))),
      ignoreChanges: nonEmpty(crates.flatMap(({ dir, options }) => (options.release === false && dir) || [])),
      linked: nonEmpty([...groups.values()].map((members) => pluck(members, 'name'))),
      packageSettings: Object.fromEntries(released.map((crate) => [crate.name, settingsOf(crate, crates, left)])),
      changeTypes: Object.fromEntries(
        keys.map((key) => [key, { bump: bumps[key], ...asRecord(sections.changeTypes[key]) }]),
      ),
      defaultSection: sections.defaultSection,
      defaultBump: workspace.release_commits ? 'none' : 'patch',
      bodyEntries: 'none',
      dependencyNotes: 'alone',
      packagedFilesOnly: true,
    },
    policies: {
      releasePackages: 'changed',
      releaseDependents: 'updated',
      minimumBump: workspace.release_commits ? undefined : 'patch',
    },
    isIndependent:
      released.filter(({ options }) => options.git_tag_enable !== false).length > 1 && !workspace.git_tag_name,
    review: allOf(
      apiReview(released.filter(({ isLibrary, options }) => isLibrary && options.semver_check !== false)),
      naming(
        ({ name, dirs }) =>
          dirs.length === 1 && crates.some((crate) => crate.name === name && crate.options.git_tag_enable === false),
        (names) => `With git_tag_enable off, release-plz would not tag ${names}. Here a tag is what marks a release.`,
        'To leave the crate alone, list it under "ignore".',
      ),
    ),
    ...left.report(),
  };
};

async function findCrates(config: Data, folder: ToolFolder): Promise<Crate[]> {
  const members = asStrings(tableAt(await folder.dataIfValid('Cargo.toml'), 'workspace').members);
  const found = await Promise.all(members.map((member) => folder.find(joinPath(member, 'Cargo.toml'))));
  const crates: Crate[] = [];
  for (const path of unique(['Cargo.toml', ...found.flat()])) {
    const manifest = await folder.dataIfValid(path);
    const { name, publish } = tableAt(manifest, 'package');
    if (typeof name !== 'string') continue;
    const own = asList(config.package).find((table) => asRecord(table).name === name);
    const [dir, options] = [dirOf(path), { ...tableAt(config, 'workspace'), ...asRecord(own) }];
    const isLibrary = manifest.lib !== undefined || folder.peek(joinPath(dir, 'src/lib.rs')) !== '';
    const isReleased = options.release !== false && (publish !== false || Boolean(options.git_only));
    crates.push({ name, dir, options, isLibrary, isReleased });
  }
  return crates;
}

function settingsOf({ options }: Crate, crates: readonly Crate[], left: Leftovers): Data {
  const usual =
    crates.filter(({ isReleased }) => isReleased).length > 1 ? '{{ package }}-v{{ version }}' : 'v{{ version }}';
  const included = crates.filter(({ name }) => asStrings(options.changelog_include).includes(name));
  const isTagged = options.git_tag_enable !== false;
  return {
    tagFormat: isTagged
      ? left.template(
          'git_tag_name',
          options.git_tag_name ?? usual,
          doubleBraces({ version: VERSION, package: '${name}' }),
        )
      : undefined,
    changelog: options.changelog_update === false ? false : (asString(options.changelog_path) ?? true),
    watch: nonEmpty(included.map(({ dir }) => dir || 'src')),
    belowOne: { breaking: 'caret', feature: options.features_always_increment_minor ? 'minor' : 'patch' },
  };
}

/** By our selectors. Its patterns are for a commit's type, or for the start of its message. */
function bumpsOf(workspace: Data, left: Leftovers): Data {
  const bumps: Data = {};
  for (const level of ['major', 'minor']) {
    const setting = `custom_${level}_increment_regex`;
    const source = asString(workspace[setting]);
    const pattern = source && left.pattern(setting, source.replace(/\$(?=\||$)/g, '\\b'), '^[^:]*?');
    if (pattern) bumps[pattern] = level;
  }
  const source = asString(workspace.release_commits);
  if (source === undefined || left.pattern('release_commits', source) === undefined) return bumps;
  for (const type of TYPES) {
    const releases = userRegExp(source).test(`${type}: `);
    if (!releases || type !== 'feat') bumps[type] = releases ? 'patch' : 'none';
  }
  return bumps;
}

/** It builds each library to see whether its API broke, which only the commits can tell here. */
const apiReview =
  (libraries: readonly Crate[]): Review =>
  (releases) => {
    const unchecked = releases.flatMap(({ dirs, isBreaking, paths }) =>
      libraries.filter(
        ({ dir }) =>
          !isBreaking &&
          dirs.includes(dir) &&
          paths.some((path) => path.endsWith('.rs') && isWithin(joinPath(dir, 'src'), path)),
      ),
    );
    const message = `release-plz would check the API of ${listed(pluck(unchecked, 'name'), 20)}, and raise the version if it broke. No commit says that it did.`;
    const fix = 'Run cargo semver-checks first, or set semver_check = false there.';
    return unchecked.length > 0 ? [warning('other-tool', message, fix)] : [];
  };
