// Writes down what was detected, learned and taken over from other tools, and starts a version file where there is none.
import { existsSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import type { FileEntry } from '../config/file-entry';
import { CONFIG_FILE } from '../config/file-names';
import { projectConfigIn } from '../config/load';
import type { Config, WrittenConfig } from '../config/schema';
import { rivalConfigIn } from '../config/tools/shared-name';
import { conventionsOf } from '../conventions/learn';
import { isPartialClone } from '../git/git-dir';
import { newConfigPath } from '../plan/config-file';
import type { ReleaseContext, ReleaseOptions } from '../plan/context';
import { detectedConfig } from '../plan/detected-config';
import { EditBuilder } from '../plan/edit-builder';
import { versionFor } from '../plan/next-version';
import type { Project } from '../project/project';
import { isDefined, pluck, unique } from '../support/collections';
import { baseOf, dirOf, joinPath } from '../support/paths';
import { refusal, usageError } from '../support/problem';
import { writingTask, type Task } from './apply';
import { contextOf, readQueryContext } from './read-context';
import { attempting, lastReleasesOf, replay } from './replay/replay';
import { takeOver } from './takeover';
import { detectWith } from './takeover/detect-with';
import type { Takeover, ToolReport } from './takeover/takeover';

const VERSION_FILE = 'VERSION';
const SCHEMA = 'node_modules/release-wizard/dist/schema.json';

export interface Setup {
  context: ReleaseContext;
  /** Where the config goes. */
  path: string;
  config: Config;
  /** What a new version file would hold. Absent if the project needs none. */
  firstVersion?: string;
  /** What became of other release tools' configs. */
  tools: ToolReport[];
}

export async function readSetup(options: ReleaseOptions): Promise<Setup> {
  const needs = { skipProjectConfig: true, worksWithoutHistory: () => true, mayBeEmpty: true };
  const detected = await readQueryContext(options, needs);
  const { repository, cwd, files, config: userWide } = detected.project;
  const { configFile } = options;
  const named =
    configFile === undefined
      ? resolve(repository.root, await newConfigPath(repository.root, cwd))
      : resolve(repository.root, cwd, configFile);
  const path = files.locate(relative(repository.root, named).split(sep).join('/'));
  await assertFree(detected.project, path, options);

  const takeover = userWide.otherTools === false ? undefined : await takeOver(detected.project);
  const context = takeover ? await contextOf(takeover.project, detected.options) : detected;
  const { project } = context;
  const { cwdPackage } = project;
  const learned = await conventionsOf(project, cwdPackage ? [cwdPackage] : []);
  const hasSchema = options.configFile === undefined && existsSync(join(repository.root, cwd, SCHEMA));
  const found = detectedConfig(context, learned, cwd);
  const config = {
    ...(hasSchema && { $schema: `./${SCHEMA}` }),
    ...(takeover ? withTakeover(found, takeover) : found),
  };
  // A tagged project whose manifest has no version, such as a Go module, keeps it in the tags on purpose.
  const needsFile =
    cwdPackage &&
    !cwdPackage.definition &&
    !(cwdPackage.manifests.length > 0 && cwdPackage.last) &&
    takeover?.version !== false;
  const firstVersion = needsFile
    ? takeover?.version || (cwdPackage.current ?? versionFor(context, cwdPackage, 'minor'))?.text
    : undefined;
  return { context, path, config, firstVersion, tools: takeover?.reports ?? [] };
}

/** A tool's settings beat what was found, and its defaults fill the gaps. */
function withTakeover(found: Config, { project, settings, defaults }: Takeover): Config {
  if (!project.cwdPackage) return { ...found, ...settings };
  const isReleased = project.cwdPackage.releases.length > 0;
  return {
    ...found,
    // Before the first release, the tag format that was found is only our own default.
    tagFormat: (isReleased ? undefined : defaults.tagFormat) ?? found.tagFormat,
    changelog: found.changelog ?? defaults.changelog,
    commitMessage: found.commitMessage ?? defaults.commitMessage,
    tagMessage: found.tagMessage ?? (isReleased && defaults.tagMessage === false ? undefined : defaults.tagMessage),
    ...settings,
  };
}

async function assertFree(
  { repository: { root }, cwd, files }: Project,
  path: string,
  { force, configFile }: ReleaseOptions,
): Promise<void> {
  if (!path.endsWith('.json') || path.endsWith('package.json'))
    throw usageError(
      'bad-usage',
      `init writes a JSON file of its own, which ${path} is not.`,
      'Give --config another name.',
    );
  const rival = baseOf(path) === CONFIG_FILE ? await rivalConfigIn(root, dirOf(path)) : undefined;
  if (rival) {
    const theirs = joinPath(dirOf(path), rival.file);
    throw refusal(
      'semantic-release-config',
      `${theirs} configures ${rival.tool}, and ${theirs === path ? 'is never overwritten' : `a new ${CONFIG_FILE} could be taken for its config`}.`,
      'Leave out --config, or give it another name.',
      { path: theirs },
    );
  }
  if (force) return;
  const existing = files.readAny(path) ? path : configFile === undefined ? await projectConfigIn(root, cwd) : undefined;
  if (existing !== undefined)
    throw refusal(
      'config-exists',
      `There is a config already, in ${existing}.`,
      'Edit it, or pass --force to start again.',
      { path: existing },
    );
}

/** Without a version, no version file is made. */
export function planSetup(
  { context, path, config }: Setup,
  version: string | undefined,
): Task & { config: WrittenConfig } {
  const { project } = context;
  const draft = new EditBuilder(project.files, () => false);
  const versionPath = project.files.locate(joinPath(project.cwd, VERSION_FILE));
  const text =
    project.cwdPackage && version !== undefined ? versionFor(context, project.cwdPackage, version)?.text : undefined;
  if (text !== undefined) {
    const existing = project.files.readAny(versionPath)?.text.trim();
    if (existing !== undefined && existing !== text && !context.options.force) {
      const fix = 'Commit it if it holds the version. Else pass --no-version-file, or --force to replace it.';
      throw refusal('file-exists', `${versionPath} exists already.`, fix, { path: versionPath });
    }
    draft.rewrite(versionPath, 'the version', () => `${text}\n`);
  }
  // Named here, the file counts even before it is committed.
  const others = (config.files ?? []).filter((entry) => entry.path !== VERSION_FILE);
  const files = text === undefined ? config.files : [{ path: VERSION_FILE, source: true }, ...others];
  const written = { ...config, files: files?.map(shortForm) };
  draft.rewrite(path, 'what was detected and learned', () => `${JSON.stringify(written, null, 2)}\n`);
  return { ...writingTask(project, draft.edits()), config: written };
}

function shortForm(entry: FileEntry): FileEntry | string {
  return Object.values(entry).filter(isDefined).length === 1 ? entry.path : entry;
}

const REPLAYED_RELEASES = 5;

export interface Trial {
  tags: string[];
  /** Empty if it came out the same. */
  differences: string[];
}

/** Plans the last releases again with the new config, so that a team knows what to expect before it switches. */
export async function trySetup({ context, config }: Setup): Promise<Trial[]> {
  if (isPartialClone(context.project.repository)) return [];
  const project = await attempting([], () => detectWith(context.project, config));
  if (!project) return [];
  const learned = await conventionsOf(project, project.packages);
  const trials: Trial[] = [];
  for (const members of lastReleasesOf(project, project.packages, REPLAYED_RELEASES)) {
    const { releases, missed, wrong, untested, alsoReleased, status, problems } = await replay(
      project,
      members,
      learned,
    );
    const differences = [
      ...releases.flatMap(({ package: name, version, tag, plannedTag, recommended }) => [
        ...(recommended === version || untested.recommendation
          ? []
          : [`${name} would get ${recommended ?? 'no release'}`]),
        ...(plannedTag === tag || plannedTag === null ? [] : [`the tag would be ${plannedTag}`]),
      ]),
      ...alsoReleased.map((name) => `${name} would be released too`),
      ...unique(pluck([...missed, ...wrong], 'path')).map((path) => `${path} would differ`),
      ...(status === 'unplanned' ? [`it could not be planned: ${problems[0]?.message}`] : []),
    ];
    trials.push({ tags: pluck(releases, 'tag'), differences });
  }
  return trials;
}
