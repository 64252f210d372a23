import { commandList } from '../../config/command-list';
import type { Tag } from '../../git/types';
import { filledCommand, npmBinDirs, releaseEnv } from '../../plan/commands';
import type { ProjectHistory } from '../../plan/context';
import { placeholdersFor } from '../../plan/placeholders';
import type { CommandStep } from '../../plan/step';
import type { Project } from '../../project/project';
import { unique } from '../../support/collections';
import { formatDate } from '../../support/dates';
import { globMatcher } from '../../support/globs';
import { joinPath } from '../../support/paths';
import { PLACEHOLDER_NAMES, type Placeholders } from '../../support/placeholders';
import { usageError } from '../../support/problem';
import { commandLine } from '../../support/run-command';
import { didYouMean } from '../../support/suggest';
import { listed, shortOid } from '../../support/text';
import { versionPlaceholders } from '../../version/placeholders';

/** One run of a pipeline: in the work tree, or on an export of a tag. */
export interface PipelineRun {
  pipeline: string;
  /** The folder that the commands run in, and that the globs start from. */
  dir: string;
  steps: CommandStep[];
  artifacts: string[];
  /** `output` is the folder of the repository that keeps the results. */
  at?: { tag: string; commit: string; output: string };
}

const BLANKS: Placeholders = Object.fromEntries(PLACEHOLDER_NAMES.map((name) => [name, '']));

/** With patterns, a run for each tag that matches, oldest first. */
export function planPipeline(context: ProjectHistory, name: string, patterns: readonly string[]): PipelineRun[] {
  const { project } = context;
  const { dir, cwdPackage, config, date } = project;
  const pipelines = new Map(Object.entries(config.pipelines ?? {}));
  const pipeline = pipelines.get(name);
  if (!pipeline) throw unknownPipeline(name, [...pipelines.keys()]);

  const runWith = (given: Placeholders): PipelineRun => {
    const values = { ...BLANKS, date: (format?: string) => formatDate(date, format), ...given };
    const binDirs = npmBinDirs(dir);
    const steps = commandList(pipeline.run).map((written): CommandStep => {
      const command = filledCommand(written, values);
      return {
        kind: 'command',
        name,
        title: commandLine(command),
        command,
        cwd: dir,
        env: releaseEnv({ values }),
        binDirs,
      };
    });
    return { pipeline: name, dir, steps, artifacts: pipeline.artifacts ?? [] };
  };
  if (patterns.length === 0)
    return [
      runWith(
        cwdPackage
          ? { ...placeholdersFor(context, cwdPackage, cwdPackage.current), previousVersion: '' }
          : { branch: project.branch ?? 'HEAD', sha: shortOid(project.head.commit) },
      ),
    ];

  const released = new Map(
    project.packages.flatMap((pkg) =>
      pkg.releases.map(({ tag, version }, index) => [tag.name, { pkg, version, index }] as const),
    ),
  );
  return tagsMatching(project, patterns).map(({ name: tag, commit }) => {
    const release = released.get(tag);
    const values = release && {
      ...versionPlaceholders(release.version, release.pkg.scheme, date),
      name: release.pkg.name,
      previousVersion: release.pkg.releases[release.index + 1]?.version.text ?? '',
    };
    const output = project.files.locate(joinPath(dir, 'builds', tag));
    return { ...runWith({ ...values, tag, sha: shortOid(commit), distance: '0' }), at: { tag, commit, output } };
  });
}

function unknownPipeline(name: string, known: string[]): Error {
  const fix =
    known.length > 0
      ? `${didYouMean(name, known)}The pipelines are ${listed(known, 8)}.`
      : `Add it to the config: "pipelines": { "${name}": { "run": ["make"] } }.`;
  return usageError('unknown-pipeline', `There is no pipeline named "${name}".`, fix);
}

function tagsMatching({ tags }: Project, patterns: readonly string[]): Tag[] {
  const matching = patterns.flatMap((pattern) => {
    const matches = globMatcher([pattern]);
    const found = tags.filter(({ name }) => name === pattern || pattern === '*' || matches(name));
    if (found.length > 0) return found;
    const names = tags.map(({ name }) => name);
    throw usageError('unknown-tag', `No tag matches "${pattern}".`, `${didYouMean(pattern, names)}See git tag.`);
  });
  return unique(matching).sort(
    (a, b) => a.date.getTime() - b.date.getTime() || a.name.localeCompare(b.name, 'en', { numeric: true }),
  );
}
