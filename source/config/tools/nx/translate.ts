import { unique } from '../../../support/collections';
import { baseOf } from '../../../support/paths';
import { literal } from '../../../support/placeholders';
import { Leftovers } from '../leftovers';
import { pythonFormat, VERSION } from '../templates';
import { asRecord, asString, asStrings, nonEmpty, tableAt, type Data, type Translator } from '../translator';
import { findProjects, selectProjects, type NxProject } from './projects';

const KEYS = [
  ...['projects', 'groups', 'projectsRelationship', 'releaseTag', 'releaseTagPattern', 'conventionalCommits'],
  ...['version', 'changelog'],
];
const VERSION_KEYS = [
  ...['conventionalCommits', 'specifierSource', 'currentVersionResolver', 'updateDependents', 'generatorOptions'],
  ...['adjustSemverBumpsForZeroMajorVersion', 'preserveMatchingDependencyRanges'],
];

const LOCKS = ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock'];

interface Group {
  name?: string;
  options: Data;
  projects: NxProject[];
  isFixed: boolean;
}

export const translate: Translator = async (file, folder) => {
  const config = await folder.data(file);
  const release = tableAt(config, 'release');
  const all = await findProjects(folder);
  const groups = groupsOf(release, all);
  const selected = groups.flatMap(({ projects }) => projects);
  const left = new Leftovers();
  left.addOthers(release, KEYS);
  left.addOthers(tableAt(release, 'version'), VERSION_KEYS, 'version.');
  if (groups.some(({ options }) => options.versionPlans)) left.add('versionPlans', 'move them to .changeset/');
  if (selected.length === 0) return { settings: {}, ...left.report() };

  const options = groups[0]?.options ?? release;
  const version = { ...tableAt(options, 'version', 'generatorOptions'), ...tableAt(options, 'version') };
  const installed = tableAt(await folder.dataIfValid('package.json'), 'devDependencies').nx;
  const major = Number(/\d+/.exec(String(installed))?.[0] ?? Infinity);
  const isConventional = Boolean(version.conventionalCommits) || version.specifierSource === 'conventional-commits';
  const isAdjusted = version.adjustSemverBumpsForZeroMajorVersion ?? major >= 23;
  const isOneGroup = groups.length === 1 && groups[0]?.isFixed;
  const namesOf = (projects: readonly NxProject[]): string[] =>
    projects.flatMap(({ packageName }) => packageName ?? []);
  // Unless it is told otherwise, it takes every project for affected when the lock file changes.
  const { projectsAffectedByDependencyUpdates: affected = 'all' } = tableAt(config, 'pluginsConfig', '@nx/js');
  const watch = isConventional && affected === 'all' ? LOCKS.filter((lock) => folder.exists(lock)) : [];
  const goesByScope = isConventional && major >= 22 && tableAt(release, 'conventionalCommits').useCommitScope !== false;
  const isLagging = unique(selected.flatMap((project) => project.version ?? [])).length > 1;
  return {
    settings: {},
    rules: {
      // The root may hold the version that the projects share.
      ignore: nonEmpty(namesOf(all.filter((project) => project.dir !== '' && !selected.includes(project)))),
      fixed: isOneGroup
        ? undefined
        : nonEmpty(groups.flatMap((group) => (group.isFixed ? [namesOf(group.projects)] : []))),
      movePins: (version.preserveMatchingDependencyRanges ?? major >= 22) ? 'never' : 'released',
      packageSettings: Object.assign(
        {},
        ...groups.map((group) => settingsOf(group, { isOneGroup, watch, goesByScope }, left)),
      ) as Data,
      ...(isConventional && {
        defaultBump: 'none',
        bodyEntries: 'none',
        belowOne: isAdjusted ? { breaking: 'minor', feature: 'patch' } : { breaking: 'major', feature: 'minor' },
      }),
      defaultSection: false,
      changeTypes: changeTypesOf(tableAt(release, 'conventionalCommits', 'types'), isConventional),
    },
    policies: isOneGroup
      ? { moveMembers: isLagging ? 'changed' : undefined }
      : {
          releasePackages: 'changed',
          releaseDependents: version.updateDependents === 'never' ? undefined : 'development',
        },
    isIndependent: !isOneGroup,
    ...left.report(),
  };
};

function groupsOf(release: Data, all: readonly NxProject[]): Group[] {
  const named = Object.entries(tableAt(release, 'groups'));
  return (named.length > 0 ? named : [[undefined, {}] as const]).map(([name, own]) => {
    const version = { ...tableAt(release, 'version'), ...tableAt(asRecord(own), 'version') };
    const options: Data = { ...release, ...asRecord(own), version };
    const projects =
      options.projects === undefined
        ? all.filter(({ packageName, isPrivate }) => packageName && !isPrivate)
        : selectProjects(all, asStrings(options.projects));
    return { name, options, projects, isFixed: options.projectsRelationship !== 'independent' };
  });
}

function settingsOf(
  { name, options, projects, isFixed }: Group,
  { isOneGroup, watch, goesByScope }: { isOneGroup?: boolean; watch: string[]; goesByScope: boolean },
  left: Leftovers,
): Data {
  const written = asString(tableAt(options, 'releaseTag').pattern ?? options.releaseTagPattern);
  const tagOf = (pattern: string | undefined, projectName?: string): string | undefined =>
    left.template(
      'releaseTag',
      pattern,
      pythonFormat({ version: VERSION, projectName, releaseGroupName: name && literal(name) }),
    );
  const scopesOf = (own: readonly NxProject[]): string[] | undefined =>
    goesByScope ? unique(own.flatMap((project) => [project.name, baseOf(project.name)])) : undefined;
  if (isOneGroup) return { '.': { tagFormat: tagOf(written), scopes: scopesOf(projects) } };
  if (isFixed && projects.length > 1) left.add('groups', `${name} has one tag for several projects`);
  const changelogs = options.changelog === true || tableAt(options, 'changelog').projectChangelogs;
  return Object.fromEntries(
    projects.map((project) => [
      project.dir || '.',
      {
        tagFormat:
          isFixed && projects.length > 1
            ? undefined
            : tagOf(written ?? (isFixed ? undefined : '{projectName}@{version}'), literal(project.name)),
        watch: nonEmpty(watch),
        scopes: scopesOf(isFixed ? projects : [project]),
        changelog: changelogs && asRecord(changelogs).file !== false ? true : undefined,
      },
    ]),
  );
}

/** Unlike here, `perf` and `revert` call for no release there. */
function changeTypesOf(types: Data, isConventional: boolean): Data {
  const none = isConventional ? 'none' : undefined;
  const rules: Record<string, Data> = { perf: { bump: none, section: true }, revert: { bump: none, section: false } };
  for (const [type, written] of Object.entries(types)) {
    if (!/^[a-z][\w-]*$/i.test(type)) continue;
    const { semverBump, changelog = written !== false } = asRecord(written);
    const { title, hidden } = asRecord(changelog);
    const isNew = !['feat', 'fix', 'perf', 'revert'].includes(type);
    rules[type] = {
      bump:
        written === false
          ? 'none'
          : (semverBump ?? rules[type]?.bump ?? (isNew && written === true ? 'patch' : undefined)),
      section: changelog === false || hidden ? false : (title ?? true),
    };
  }
  return rules;
}
