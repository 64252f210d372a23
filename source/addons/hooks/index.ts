// The config's hooks, and npm's version scripts.
import { commandList } from '../../config/command-list';
import { filledCommand, npmBinDirs, releaseEnv } from '../../plan/commands';
import type { ReleaseContext } from '../../plan/context';
import type { PackageRelease } from '../../plan/package-release';
import { stepsOf, type Plan } from '../../plan/plan';
import type { Moment } from '../../plan/plan-steps';
import type { CommandStep } from '../../plan/step';
import { fill } from '../../support/placeholders';
import { warning } from '../../support/problem';
import { commandLine } from '../../support/run-command';
import type { Addon } from '../addon';

type HookMoment = Exclude<Moment, 'afterPush'>;

const NPM_SCRIPTS = { beforeBump: 'preversion', afterBump: 'version', afterRelease: 'postversion' } as const;

const LAUNCHER = /^(npx|bunx|(npm|pnpm|yarn)( exec| dlx)?) (-\S* )*/;
/**
 * Matches a release-wizard command that makes a release. `show`, `--version` and a release in another folder do not
 * match.
 */
const OWN_RELEASE =
  /^release-wizard(?!.* (-[ChV]|--(cwd|help|version)|show|check|status|notes|explain|run)\b)($| (-|v?\d|auto|pre|major|minor|patch))/;
const OTHER_RELEASE = /^((changeset|lerna) version|(standard|commit-and-tag)-version|release-it|bumpp|np)($| )/;

export const addon: Addon = {
  plan(moment, context, releases) {
    if (moment === 'afterPush') return [];
    return [...npmScripts(context, releases, moment), ...hooks(context, releases, moment)].map((step) => ({
      ...step,
      editsFiles: moment === 'afterBump',
      // A postversion script often pushes, so --no-push must skip it.
      needs: step.name === 'postversion' ? ['push'] : [],
    }));
  },
  check: (plan) =>
    stepsRunning(OWN_RELEASE, plan).map(({ name, command }) => ({
      code: 'nested-release',
      message: `The ${name} command is part of a release, and calls release-wizard for another: ${commandLine(command)}`,
      fix: fixFor(name),
    })),
  warn: (plan) =>
    stepsRunning(OTHER_RELEASE, plan).map(({ name, command }) =>
      warning('other-tool', `The ${name} command may bump the version again: ${commandLine(command)}.`, fixFor(name)),
    ),
};

/** The hooks and scripts in which a command starts with `pattern`, ignoring a launcher such as npx. */
function stepsRunning(pattern: RegExp, plan: Plan): CommandStep[] {
  const commandsIn = (command: CommandStep['command']): string[] =>
    typeof command === 'string' ? command.replace(/"[^"]*"|'[^']*'/g, '""').split(/&&|[;\n]/) : [command.join(' ')];
  return stepsOf(plan, 'command').filter(
    ({ command }) =>
      // After `cd`, the release may be another repository's.
      !/\bcd /.test(commandLine(command)) &&
      commandsIn(command).some((line) => pattern.test(line.trim().replace(LAUNCHER, ''))),
  );
}

const fixFor = (name: string): string =>
  name.endsWith('version')
    ? `npm's ${name} script runs in every release. Rename it, for example to "release".`
    : 'Take it out of "hooks".';

/** A hook runs once for the whole release. With several packages its values are the first one's. */
function hooks({ project }: ReleaseContext, releases: readonly PackageRelease[], moment: HookMoment): CommandStep[] {
  const [first] = releases;
  if (!first) return [];
  const all = releases.map(({ package: { name, dir }, version, tag }) => ({ name, dir, version: version.text, tag }));
  return commandList(project.config.hooks?.[moment]).map((written) => {
    const command = filledCommand(written, first.values);
    const env = { ...releaseEnv(first), RELEASE_PACKAGES: JSON.stringify(all) };
    return {
      kind: 'command',
      name: moment,
      title: `Run ${moment}: ${commandLine(command)}`,
      command,
      cwd: project.dir,
      env,
    };
  });
}

/** Run by the shell as npm would. `npm run version` would run the other two scripts a second time. */
function npmScripts(
  { project }: ReleaseContext,
  releases: readonly PackageRelease[],
  moment: HookMoment,
): CommandStep[] {
  if (moment === 'beforePush') return [];
  const script = NPM_SCRIPTS[moment];
  const { npm_lifecycle_event: running = '', npm_package_name: runningIn } = project.repository.env;
  return releases.flatMap((release) =>
    release.package.manifests.flatMap(({ scripts, dir, name = '', definition }): CommandStep[] => {
      const command = scripts?.[script];
      // If one of the three scripts has started this run, npm runs the other two.
      const isCaller = /^(pre|post)?version$/.test(running) && (runningIn ?? name) === name;
      if (!command || !definition || isCaller) return [];
      const [old, now] = [definition.text, fill('${version:semver}', release.values)];
      const npmEnv = {
        npm_lifecycle_event: script,
        npm_package_name: name,
        npm_package_version: script === 'preversion' ? old : now,
        npm_old_version: old,
        npm_new_version: now,
      };
      const binDirs = npmBinDirs(dir);
      return [
        {
          kind: 'command',
          name: script,
          title: `Run ${dir && `${name}'s `}${script} script: ${commandLine(command)}`,
          command,
          cwd: dir,
          env: { ...releaseEnv(release), ...npmEnv },
          binDirs,
        },
      ];
    }),
  );
}
