// The steps around git's: hooks, and what follows the tag.
import { commandList, type Command } from '../config/values';
import { ancestorsOf, joinPath } from '../support/paths';
import { fill } from '../support/placeholders';
import type { StepBase } from './plan';
import type { ReleaseDraft } from './release-draft';
import type { Situation } from './request';

export interface CommandStep extends StepBase {
  kind: 'command';
  /** A line for the shell, or words with their placeholders filled in. */
  command: Command;
  /** A folder of the repository. */
  cwd: string;
  env: Record<string, string>;
  /** Folders of the repository to put in front of PATH. */
  binDirs?: string[];
  /** Tracked files that it changes join the commit, and are restored by a rollback. */
  editsFiles?: boolean;
}

export type WorkflowStep = CommandStep;

export type Moment = 'beforeBump' | 'afterBump' | 'beforePush' | 'afterRelease';

const NPM_SCRIPTS = { beforeBump: 'preversion', afterBump: 'version', afterRelease: 'postversion' } as const;
/** Linux takes 128 kB in one variable, and Windows 32,767 characters. */
const MAX_NOTES_LENGTH = 30_000;

/** The steps to run at one moment of the release. */
export function workflowSteps(situation: Situation, releases: readonly ReleaseDraft[], moment: Moment): WorkflowStep[] {
  if (situation.options.hooks === false) return [];
  const traits = { editsFiles: moment === 'afterBump', isFinal: moment === 'afterRelease' };
  return [...npmScripts(releases, moment), ...hooks(situation, releases, moment)].map((step) => ({
    ...step,
    ...traits,
  }));
}

/** A hook runs once for the whole release. With several packages its values are the first one's. */
function hooks({ project }: Situation, releases: readonly ReleaseDraft[], moment: Moment): CommandStep[] {
  const [first] = releases;
  if (!first) return [];
  const all = releases.map(({ package: { name, dir }, version, tag }) => ({ name, dir, version: version.text, tag }));
  return commandList(project.config.hooks?.[moment]).map((written) => {
    const command = typeof written === 'string' ? written : written.map((word) => fill(word, first.values));
    const env = { ...releaseEnv(first), RELEASE_PACKAGES: JSON.stringify(all) };
    return {
      kind: 'command',
      name: moment,
      title: `Run ${moment}: ${[command].flat().join(' ')}`,
      command,
      cwd: project.dir,
      env,
    };
  });
}

/** Run by the shell as npm would. `npm run version` would run the other two scripts a second time. */
function npmScripts(releases: readonly ReleaseDraft[], moment: Moment): CommandStep[] {
  if (moment === 'beforePush') return [];
  const script = NPM_SCRIPTS[moment];
  return releases.flatMap((release) =>
    release.package.manifests.flatMap(({ scripts, dir, name = '', definition }): CommandStep[] => {
      const command = scripts?.[script];
      if (!command || !definition) return [];
      const [old, now] = [definition.text, fill('${version:semver}', release.values)];
      const npmEnv = {
        npm_lifecycle_event: script,
        npm_package_name: name,
        npm_package_version: script === 'preversion' ? old : now,
        npm_old_version: old,
        npm_new_version: now,
      };
      const binDirs = ancestorsOf(dir).map((folder) => joinPath(folder, 'node_modules/.bin'));
      return [
        {
          kind: 'command',
          name: script,
          title: `Run ${dir && `${name}'s `}${script} script: ${command}`,
          command,
          cwd: dir,
          env: { ...releaseEnv(release), ...npmEnv },
          binDirs,
        },
      ];
    }),
  );
}

export function releaseEnv({ values }: Pick<ReleaseDraft, 'values'>): Record<string, string> {
  const names = Object.keys(values);
  return Object.fromEntries(
    names.map((name) => [
      `RELEASE_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`,
      fill(`\${${name}}`, values).slice(0, MAX_NOTES_LENGTH),
    ]),
  );
}
