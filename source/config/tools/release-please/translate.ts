import { posix } from 'node:path';
import { pluck, sole, unique } from '../../../support/collections';
import { isReleaseManifest } from '../../../support/path-kind';
import { isWithin, joinPath } from '../../../support/paths';
import { literal } from '../../../support/placeholders';
import { Leftovers } from '../leftovers';
import { naming } from '../reviews';
import { lookUp, VERSION } from '../templates';
import {
  asList,
  asRecord,
  asString,
  asStrings,
  forEachKey,
  nonEmpty,
  tableAt,
  type Data,
  type Review,
  type ToolFolder,
  type Translator,
} from '../translator';
import { extraFiles, fromRoot, terraformFiles } from './extra-files';
import { findOptions } from './find-options';

const KEYS = [
  ...['packages', 'plugins', 'release-type', 'component', 'package-name', 'bootstrap-sha', 'initial-version'],
  ...['include-component-in-tag', 'include-v-in-tag', 'tag-separator', 'separate-pull-requests', 'exclude-paths'],
  ...['bump-minor-pre-major', 'bump-patch-for-minor-pre-major', 'versioning', 'prerelease', 'prerelease-type'],
  ...['changelog-path', 'changelog-sections', 'skip-changelog', 'extra-files', 'version-file', 'date-format'],
];
const USUAL_TYPES = ['feat', 'fix', 'perf', 'revert'];
/** The other types that show in the notes of each release type, and so make a release. */
const MORE_TYPES: [releaseType: RegExp, type: string][] = [
  [/^(?!php$)/, 'deps'],
  [/^(python|java|maven|r)\b|-yoshi$/, 'docs'],
  [/^php$/, 'chore'],
];
/** The manifests from which a release type takes the name in its tags. */
const NAMED_IN = { node: 'package.json', rust: 'Cargo.toml', dart: 'pubspec.yaml', helm: 'Chart.yaml' };

interface Listed {
  /** As the config and the manifest spell it. */
  path: string;
  dir: string;
  options: Data;
  type: string;
  /** Its last version, as the manifest has it. */
  released?: string;
}

export const translate: Translator = async (found, folder) => {
  const { file, config, manifest } = (await findOptions(found, folder)) ?? {};
  if (!config) return undefined;
  const left = new Leftovers();
  const released = manifest === undefined ? {} : await folder.data(manifest);
  const packages = Object.entries(tableAt(config, 'packages')).flatMap(([path, own]): Listed | never[] => {
    const [dir, options] = [joinPath(path), { ...config, ...asRecord(own) }];
    left.addOthers(options, KEYS);
    if (!folder.exists(dir)) return left.add('packages', `${path} does not exist`) ?? [];
    return {
      path,
      dir,
      options,
      type: asString(options['release-type']) ?? 'node',
      released: asString(released[path]),
    };
  });
  if (packages.length === 0) return { file, settings: {}, ...left.report() };
  if (config['last-release-sha']) left.add('last-release-sha');

  const entries = packages.map((pkg) => entryOf(pkg, manifest));
  const { path: _, ...root } = (packages[0]?.dir === '' ? sole(entries) : undefined) ?? { packages: entries };
  const packageSettings: Data = {};
  for (const pkg of packages) packageSettings[pkg.dir || '.'] = await rulesOf(pkg, packages, manifest, folder, left);
  const plugins = asList(config.plugins).map((plugin) =>
    typeof plugin === 'string' ? { type: plugin } : asRecord(plugin),
  );
  const followsDependents = plugins.some(({ type }) => String(type).endsWith('-workspace'));
  const pathOf = (component: string): string =>
    packages.find(({ options }) => options.component === component)?.path ?? component;
  const excluded = unique(packages.flatMap(({ options }) => asStrings(options['exclude-paths'])));
  const isSeparate = packages.length > 1 && config['separate-pull-requests'] === true;
  const { shown, all } = changeTypesOf(packages, left);
  return {
    file,
    settings: {
      ...root,
      fixed: nonEmpty(
        plugins.flatMap(({ type, components }) =>
          type === 'linked-versions' ? [asStrings(components).map(pathOf)] : [],
        ),
      ),
      preid: labelOf(packages, left),
      changeTypes: shown,
      // Another package's folder is excluded only for the package around it.
      ignoreChanges: nonEmpty(excluded.filter((path) => !packages.some(({ dir }) => isWithin(joinPath(path), dir)))),
    },
    rules: {
      packageSettings,
      changeTypes: all,
      defaultBump: 'none',
      defaultSection: false,
      bodyEntries: 'paragraphs',
      movePins: followsDependents ? 'released' : 'never',
      indirectChanges: false,
      historyStart: /^[\da-f]{7,64}$/.exec(String(config['bootstrap-sha']))?.[0],
      lastRelease: manifest && 'files',
      separatePullRequests: isSeparate || undefined,
    },
    policies: {
      releasePackages: isSeparate ? undefined : 'changed',
      releaseDependents: followsDependents ? 'development' : undefined,
    },
    version: sole(packages)?.released,
    notes:
      manifest === undefined || 'tagFormat' in root
        ? []
        : [`Releases go on updating ${manifest}. To delete it, take its entries out of "files".`],
    review: isSeparate ? separateReview : undefined,
    ...left.report(),
  };
};

/** The package's entry under "packages". */
function entryOf({ path, dir, options, released }: Listed, manifest: string | undefined): Data {
  // The root's version in a manifest of the usual name is detected.
  const isRecorded =
    manifest !== undefined && released && (dir !== '' || !isReleaseManifest(manifest) || manifest.includes('/'));
  const changelog = asString(options['changelog-path']);
  const isNamed = options['include-component-in-tag'] ?? (dir === '' ? undefined : true);
  return {
    path,
    tagFormat:
      isNamed === false || (isNamed && options.component)
        ? tagFormatOf(options, asString(options.component))
        : undefined,
    changelog: options['skip-changelog']
      ? false
      : changelog && posix.relative(`/${dir}`, `/${fromRoot(dir, changelog)}`),
    files: isRecorded
      ? [{ path: posix.relative(`/${dir}`, `/${manifest}`), key: `["${path}"]`, postRelease: false }]
      : undefined,
  };
}

function tagFormatOf(options: Data, component: string | undefined): string {
  const separator = asString(options['tag-separator']) ?? '-';
  const prefix = component && options['include-component-in-tag'] !== false ? component + separator : '';
  return literal(prefix) + (options['include-v-in-tag'] === false ? '' : 'v') + VERSION;
}

async function componentOf({ dir, type, options }: Listed, folder: ToolFolder): Promise<string | undefined> {
  const source = lookUp(NAMED_IN, type);
  const manifest = source === undefined ? {} : await folder.dataIfValid(joinPath(dir, source));
  const name = asString(options['package-name'] ?? tableAt(manifest, 'package').name ?? manifest.name);
  return asString(options.component) || (type === 'node' ? name?.replace(/^@[^/]+\//, '') : name);
}

async function rulesOf(
  pkg: Listed,
  packages: readonly Listed[],
  manifest: string | undefined,
  folder: ToolFolder,
  left: Leftovers,
): Promise<Data> {
  const { path, dir, type, options, released } = pkg;
  if (options['release-as'] && options['release-as'] !== released) left.add('release-as');
  if (![undefined, 'default', 'prerelease'].includes(asString(options.versioning))) left.add('versioning');
  const component = await componentOf(pkg, folder);
  const versionFile = asString(options['version-file']);
  const files = [
    ...(await extraFiles(dir, options, folder, left)),
    ...(type === 'terraform-module' ? await terraformFiles(dir, folder) : []),
    ...(versionFile && folder.peek(fromRoot(dir, versionFile)) ? [fromRoot(dir, versionFile)] : []),
    ...(manifest !== undefined && !released
      ? [{ path: manifest, key: `["${path}"]`, create: true, postRelease: false }]
      : []),
  ];
  const excluded = asStrings(options['exclude-paths']).map((folder) => `!${joinPath(folder)}`);
  return {
    tagFormat: component || dir === '' ? tagFormatOf(options, component) : undefined,
    changelog: true,
    files: nonEmpty(files),
    // The root's package gets every commit, those of the other packages too.
    watch: dir === '' && packages.length > 1 ? ['**', ...excluded] : undefined,
    firstVersion: options['initial-version'] ?? (/^(python|rust|r|terraform-module)$/.test(type) ? '0.1.0' : '1.0.0'),
    belowOne: {
      breaking: options['bump-minor-pre-major'] ? 'minor' : 'major',
      feature: options['bump-patch-for-minor-pre-major'] ? 'patch' : 'minor',
    },
  };
}

function labelOf(packages: readonly Listed[], left: Leftovers): string | undefined {
  const labels = unique(
    packages.map(({ options }) =>
      options.versioning === 'prerelease' && options.prerelease ? asString(options['prerelease-type']) : undefined,
    ),
  );
  return labels.length > 1 ? left.add('prerelease-type') : labels[0]?.replace(/\.?\d+$/, '');
}

/** A commit that shows in its changelog makes a release. `shown` has only the sections that the config names. */
function changeTypesOf(packages: readonly Listed[], left: Leftovers): { shown?: Data; all: Data } {
  const lists = unique(packages.map(({ options }) => JSON.stringify(options['changelog-sections'] ?? [])));
  if (lists.length > 1) left.add('changelog-sections', 'they differ between packages');
  const sections = asList(packages[0]?.options['changelog-sections']).map(asRecord);
  if (sections.length === 0) {
    const more = MORE_TYPES.filter(([releaseType]) => packages.every(({ type }) => releaseType.test(type)));
    return { all: forEachKey(pluck(more, 1), { bump: 'patch', section: true }) };
  }
  const selectorOf = ({ type, scope }: Data): string =>
    typeof scope === 'string' ? `${String(type)}(${scope})` : String(type);
  const hidden = { bump: 'none', section: false };
  const shown = Object.fromEntries(
    sections
      .filter((section) => !section.hidden)
      .map((section) => [
        selectorOf(section),
        { bump: /^feat(ure)?$/.test(String(section.type)) ? 'minor' : 'patch', section: section.section },
      ]),
  );
  const hiddenOnes = [...USUAL_TYPES, ...sections.filter((section) => section.hidden).map(selectorOf)];
  return { shown, all: { ...forEachKey(hiddenOnes, hidden), ...shown } };
}

const separateReview: Review = (releases, run) =>
  naming(
    () => releases.length > 1 && !run.isSelected && !run.config.pullRequest,
    (names) =>
      `With separate-pull-requests, release-please lets each package be held back. This run releases them at once: ${names}.`,
    'Pass --pull-request to propose each on its own, or -p to pick some.',
  )(releases, run);
