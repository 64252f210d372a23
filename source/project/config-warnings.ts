// Settings that are valid, and do not do what their author meant.
import { commandList } from '../config/command-list';
import type { Command } from '../config/values';
import { pluck, unique } from '../support/collections';
import { joinPath } from '../support/paths';
import { PLACEHOLDER_NAMES, placeholdersIn, variableFor } from '../support/placeholders';
import { warning, type Warning } from '../support/problem';
import { didYouMean } from '../support/suggest';
import type { Project } from './project';

type Detected = Pick<Project, 'config' | 'dir' | 'files' | 'packages' | 'manifests' | 'repository' | 'options'>;

export async function configWarnings(project: Detected): Promise<Warning[]> {
  const { config, packages, repository, options } = project;
  const { hooks = {}, pipelines = {}, publishWith, preid, meta } = config;
  const commands = [
    ...Object.values(options.hooks === false ? {} : hooks).flatMap(commandList),
    ...Object.values(pipelines).flatMap(({ run }) => commandList(run)),
    ...packages.flatMap(({ settings }) => Object.values(settings.versionCommand ?? {})),
    ...[preid, meta].map((label) => typeof label === 'object' && label.command),
    publishWith?.command,
    ...Object.values(publishWith?.packages ?? {}),
  ];
  return [
    ...unique(commands).flatMap((command) => (command ? unfilledPlaceholders(command, repository.env) : [])),
    ...(config.ignore || config.exclude ? await unmatchedEntries(project) : []),
  ];
}

/** The shell makes `${version}` empty, unless it is in single quotes, has a default, or is a variable that is set. */
function unfilledPlaceholders(command: Command, env: NodeJS.ProcessEnv): Warning[] {
  if (typeof command !== 'string') return [];
  const expanded = command.replace(/\\[^]|'[^']*'|("(?:\\[^]|[^"\\])*")/g, (_, inQuotes = '') =>
    String(inQuotes).replace(/\\[^]/g, ''),
  );
  const isSet = (name: string): boolean =>
    env[name] !== undefined || new RegExp(String.raw`\b${name}=|\b(for|read)\b[\w -]* ${name}\b`).test(command);
  const used = placeholdersIn(expanded).filter(({ argument = '' }) => !/^[-=?+]/.test(argument));
  return PLACEHOLDER_NAMES.filter((name) => pluck(used, 'name').includes(name) && !isSet(name)).map((name) =>
    warning(
      'unfilled-placeholder',
      `\${${name}} is not filled in, since the shell runs this command: ${command}.`,
      `Use $${variableFor(name)}, or write the command as a list of words.`,
    ),
  );
}

/** "ignore" takes packages and "exclude" takes files, which is easy to mix up. */
async function unmatchedEntries({ config, dir, files, packages, manifests }: Detected): Promise<Warning[]> {
  const { globMatcher, pathMatcher } = await import('../support/globs');
  const names = unique([...packages, ...manifests].flatMap(({ name }) => name ?? []));
  const isName = (glob: string): boolean => glob.startsWith('!') || names.some(globMatcher([glob]));
  const isPath = (glob: string): boolean => files.tracked.some(pathMatcher([joinPath(dir, glob) || '**']));
  const ofIgnore = (config.ignore ?? [])
    .filter((glob) => !isName(glob))
    .map((glob) =>
      warning(
        'unmatched-ignore',
        `"${glob}" under "ignore" names no package.`,
        isPath(glob)
          ? `To keep files from being edited, list them under "exclude". For a package, give its name.`
          : `${didYouMean(glob, names)}Correct it, or take it out.`,
      ),
    );
  const ofExclude = (config.exclude ?? [])
    .filter((glob) => names.includes(glob) && !isPath(glob))
    .map((glob) =>
      warning(
        'unmatched-ignore',
        `"${glob}" under "exclude" names a package, and no file.`,
        'To keep it from being released, list it under "ignore".',
      ),
    );
  return [...ofIgnore, ...ofExclude];
}
