import type { Command } from 'commander';
import type { CheckedPlan } from '../checks/check-plan';
import type { Config } from '../config/schema';
import { outcomeOfError, type Outcome } from '../operations/outcome';
import type { ContextOptions } from '../operations/read-context';
import { afterMerge, release as makeRelease } from '../operations/release';
import { cancellation, exitCodes, usageError } from '../support/problem';
import { didYouMean } from '../support/suggest';
import { BUMPS, looksLikeBump } from '../version/bump';
import { writeGithubOutput } from './github-output';
import {
  deliveryConfig,
  prereleaseStartOf,
  projectOptions,
  type ConfirmFlags,
  type DeliveryFlags,
  type Handler,
} from './handler';
import { printingHost, printOutcome, printPlan } from './report';
import type { Terminal } from './terminal';

/** The flags that set the config key of their name. */
const CONFIG_FLAGS = [
  'keepMeta',
  'changelog',
  'commit',
  'tag',
  'push',
  'tagFormat',
  'remote',
  'releaseBranch',
  'pullRequest',
  'sign',
  'git',
  'preid',
  'meta',
  'strict',
] as const;

type ConfigFlags = Pick<Config, (typeof CONFIG_FLAGS)[number]>;

interface ReleaseFlags
  extends
    ConfirmFlags,
    ConfigFlags,
    DeliveryFlags,
    Pick<ContextOptions, 'by' | 'changed' | 'hooks' | 'verify' | 'allowDirty' | 'force'> {
  package?: string[];
  prereleaseStart?: string;
  message?: string;
  snapshot?: string;
}

export const release: Handler<ReleaseFlags> = async (flags, words, terminal, command) => {
  const [first] = words;
  if (first !== undefined && !looksLikeBump(first)) throw unknownWord(first, command);
  if (words.length > 1 && !words.every((word) => word.includes('=')))
    throw usageError(
      'bad-usage',
      `Too many arguments: ${words.join(' ')}.`,
      'Give one bump, or several parts such as minor=5 patch=2.',
    );
  const bump = words.join(',') || undefined;
  const options = optionsOf(flags, bump);
  if (flags.snapshot !== undefined)
    return (await import('./publish')).snapshot(flags.snapshot, flags, options, terminal);
  const { outcome, isShown } =
    flags.yes || flags.dryRun
      ? {
          outcome: await makeRelease(options, printingHost(terminal, { announces: true })).catch(outcomeOfError),
          isShown: false,
        }
      : await runWizard(options, terminal, command);
  writeGithubOutput(terminal, outcome);
  return printOutcome(terminal, outcome, { withPlan: flags.dryRun, withClosing: !isShown });
};

function unknownWord(word: string, { commands }: Command): Error {
  const fix = `${didYouMean(word, ['auto', ...BUMPS, ...commands.map((command) => command.name())])}See release-wizard --help.`;
  return usageError('bad-usage', `"${word}" is not a command, a bump or a version.`, fix);
}

function optionsOf(flags: ReleaseFlags, bump: string | undefined): ContextOptions {
  const { by, changed, hooks, verify, allowDirty, force, dryRun, message, access, distTag } = flags;
  const config = {
    ...Object.fromEntries(CONFIG_FLAGS.map((name) => [name, flags[name]])),
    prereleaseStart: prereleaseStartOf(flags),
    commitMessage: message,
    ...deliveryConfig(flags),
  };
  return {
    ...projectOptions(flags),
    config,
    bump,
    packages: flags.package,
    by,
    changed,
    hooks,
    verify,
    allowDirty,
    force,
    dryRun,
    access,
    distTag,
  };
}

/** `isShown` if the wizard's last frame, which stays on the screen, has the closing lines. */
async function runWizard(
  options: ContextOptions,
  terminal: Terminal,
  command: Command,
): Promise<{ outcome: Outcome; isShown: boolean }> {
  const output = terminal.isJson ? terminal.io.stderr : terminal.io.stdout;
  if (!terminal.canAsk(output)) throw (await import('./prompt')).noTerminal();
  const { openWizard } = await import('../ui/open-wizard');
  // Commander keeps the command line there, and leaves that out of its types.
  const { rawArgs: args } = command as Command & { rawArgs?: string[] };
  const { store, closed } = openWizard(
    { ...options, args },
    {
      output,
      hasColor: terminal.hasColor(output),
      onOutput: terminal.output,
    },
  );
  terminal.io.catchInterrupts().addEventListener('abort', store.getState().cancel);
  await closed;
  const { stderr } = terminal.io;
  const { wrapSoftly } = await import('../ui/rows/text');
  if (stderr.isTTY) terminal.wrap = (text) => wrapSoftly(text, stderr.columns - 4);
  const { outcome = outcomeOfError(cancellation()), screen } = store.getState();
  return { outcome: await askForWhatFollows(outcome, options, terminal), isShown: screen === 'execute' };
}

/** Once the wizard has tagged a merge, each plan that `--yes` would go on with is shown, and needs a yes. */
async function askForWhatFollows(outcome: Outcome, options: ContextOptions, terminal: Terminal): Promise<Outcome> {
  if (outcome.plan?.merged === undefined || !terminal.canAsk()) return outcome;
  const { confirm } = await import('./prompt');
  const approve = async ({ plan, warnings }: CheckedPlan): Promise<void> => {
    printPlan(terminal, plan);
    terminal.warnings(warnings);
    await confirm(terminal, 'Go on with this?', {});
  };
  const all = await afterMerge(outcome, { ...options, approve }, printingHost(terminal));
  // The release is already pushed, so declining the next plan is not a failure.
  const problems = all.problems.filter(({ code }) => code !== 'cancelled');
  return all.exitCode === exitCodes.cancelled && outcome.exitCode === 0 ? { ...all, exitCode: 0, problems } : all;
}
