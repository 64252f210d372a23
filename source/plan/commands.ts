// What a hook, an extension or a publishing tool is told about the release.
import type { Command } from '../config/values';
import { ancestorsOf, joinPath } from '../support/paths';
import { fill, variableFor, type Placeholders } from '../support/placeholders';
import { commandLine } from '../support/run-command';
import type { PackageRelease } from './package-release';
import type { CommandStep } from './step';

/** Linux takes 128 kB in one variable, and Windows 32,767 characters. */
const MAX_NOTES_LENGTH = 30_000;

/**
 * Fills placeholders only in a command given as a list. A shell line stays as written, so that no value is run as code.
 */
export function filledCommand(written: Command, values: Placeholders): Command {
  return typeof written === 'string' ? written : written.map((word) => fill(word, values));
}

/** Each placeholder as a variable. */
export function releaseEnv({ values }: Pick<PackageRelease, 'values'>): Record<string, string> {
  const names = Object.keys(values);
  return Object.fromEntries(
    names.map((name) => [variableFor(name), fill(`\${${name}}`, values).slice(0, MAX_NOTES_LENGTH)]),
  );
}

/** The `node_modules/.bin` folders that npm would put on PATH for a script in `dir`. */
export const npmBinDirs = (dir: string): string[] =>
  ancestorsOf(dir).map((folder) => joinPath(folder, 'node_modules/.bin'));

/** The steps that run `versionCommand.write`. That is not a hook, so `--no-hooks` does not skip it. */
export function versionCommandSteps(
  releases: readonly PackageRelease[],
  name: 'write' | 'post-release' = 'write',
): CommandStep[] {
  return releases.flatMap((release): CommandStep[] => {
    const { settings, settingsDir } = release.package;
    const written = settings.versionCommand?.write;
    const target = name === 'write' ? release : release.nextDevelopment;
    if (written === undefined || !target) return [];
    const command = filledCommand(written, target.values);
    const title = `Write the version: ${commandLine(command)}`;
    return [{ kind: 'command', name, title, command, cwd: settingsDir, env: releaseEnv(target), editsFiles: true }];
  });
}
