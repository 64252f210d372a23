// The command line that makes the same release as the wizard's choices, if flags can express all of them.
import type { Choices, ReleaseContext } from '../plan/context';
import { defaultChoices } from '../plan/plan-release';
import { unique } from '../support/collections';
import { isWindows } from '../support/programs';
import { singleQuoted } from '../support/text';
import { changedChoices, releasesFor } from './choices';

const MAX_PACKAGE_FLAGS = 5;
const NO_FLAG: (keyof Choices)[] = ['notes', 'leftOut', 'takenIn', 'commitOverrides', 'remembered'];
const SWITCHED_OFF_BY_FLAGS = ['commit', 'tag', 'push'];

/** `args` opened the wizard. */
export function unattendedCommand(
  context: ReleaseContext,
  choices: Choices,
  args: readonly string[],
): string | undefined {
  const defaults = defaultChoices(context);
  const { switchedOff, switchedOn = [], messages = {}, pullRequest = false } = choices;
  const { commit, ...otherMessages } = messages;
  const off = switchedOff.filter((name) => !defaults.switchedOff.includes(name));
  const versions = versionFlags(context, choices);
  const isExpressible =
    !changedChoices(choices, defaults).some((key) => NO_FLAG.includes(key)) &&
    defaults.switchedOff.every((name) => switchedOff.includes(name)) &&
    off.every((name) => SWITCHED_OFF_BY_FLAGS.includes(name)) &&
    Object.keys(otherMessages).length === 0 &&
    // For several packages, --message is only a pattern.
    (commit === undefined || (!commit.includes('\n') && releasesFor(context, choices.bumps).length === 1));
  if (!isExpressible || !versions) return undefined;
  const words = [
    ...args,
    ...versions,
    ...off.map((name) => `--no-${name}`),
    ...switchedOn.map((name) => `--${name}`),
    ...(commit === undefined ? [] : ['--message', commit]),
    ...(pullRequest === Boolean(defaults.pullRequest) ? [] : [pullRequest ? '--pull-request' : '--no-pull-request']),
    ...(choices.allowDirty ? ['--allow-dirty'] : []),
    ...(choices.forced?.length ? ['--force'] : []),
  ];
  return ['release-wizard', ...words.map(quoted), '--yes'].join(' ');
}

function quoted(word: string): string {
  if (/^[\w@+=:,./-]+$/.test(word)) return word;
  return isWindows() ? `"${word.replaceAll('"', '""')}"` : singleQuoted(word);
}

/** Tries the likely flags on the planner, and gives the first that lead to the same versions. */
function versionFlags(context: ReleaseContext, { bumps, preid }: Choices): string[] | undefined {
  const versionsOf = (own: ReleaseContext, ownBumps: Choices['bumps']): string =>
    releasesFor(own, ownBumps)
      .map(({ package: pkg, version }) => `${pkg.name} ${version.text}`)
      .join();
  const wanted = versionsOf(context, bumps);
  const { options, labels } = context;
  const names = Object.keys(bumps);
  const mayName = !options.packages?.length && !options.changed;
  const selections = [
    {},
    ...(mayName ? [{ changed: true }] : []),
    ...(mayName && names.length <= MAX_PACKAGE_FLAGS ? [{ packages: names }] : []),
  ] as { changed?: true; packages?: string[] }[];
  const words = options.bump === undefined ? unique([undefined, ...Object.values(bumps), 'prerelease']) : [undefined];
  for (const label of unique([undefined, preid])) {
    for (const selection of selections) {
      for (const bump of words.slice(0, 4)) {
        const unattended: ReleaseContext = {
          ...context,
          prefersPrerelease: false,
          labels: { meta: labels.meta, preid: label ?? labels.preid },
          options: {
            ...options,
            ...selection,
            bump: bump ?? options.bump,
            config: { ...options.config, ...(label && { preid: label }) },
          },
        };
        if (versionsOf(unattended, defaultChoices(unattended).bumps) !== wanted) continue;
        return [
          ...(bump ? [bump] : []),
          ...(label ? ['--preid', label] : []),
          ...(selection.changed ? ['--changed'] : []),
          ...(selection.packages ?? []).flatMap((name) => ['-p', name]),
        ];
      }
    }
  }
  return undefined;
}
