import { CommanderError } from 'commander';
import { isatty } from 'node:tty';
import { once } from '../support/collections';
import { exitCodes, problemsOf, reportedWarnings, statusOfError, usageError } from '../support/problem';
import { capitalized } from '../support/text';
import { createProgram } from './program';
import { Terminal, type Io } from './terminal';

export function processIo(): Io {
  const { env, stdout, stderr } = process;
  // A reader that has gone away, as in `| head`, must not stop a release half way.
  for (const stream of [stdout, stderr]) stream.on('error', () => {});
  const catchInterrupts = once(() => {
    const controller = new AbortController();
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => controller.abort());
    return controller.signal;
  });
  return { cwd: '.', env, stdout, stderr, hasKeyboard: isatty(0), catchInterrupts };
}

/** Runs a command line, and gives its exit code. */
export async function main(args: readonly string[], io: Io): Promise<number> {
  let exitCode: number = exitCodes.done;
  const program = createProgram(io, (code) => (exitCode = code), args);
  try {
    await program.parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    const terminal = new Terminal(io, args.includes('--json'));
    if (!(error instanceof CommanderError)) return reportError(error, terminal);
    if (error.code === 'commander.help' || error.exitCode === 0)
      return error.exitCode === 0 ? exitCodes.done : exitCodes.usage;
    const [cause = '', suggestion] = error.message.replace(/^error: (command-argument value )?/, '').split('\n');
    const fix =
      suggestion?.replace(/^\(|\)$/g, '') ??
      `See release-wizard ${program.commands.some((command) => command.name() === args[0]) ? `${args[0]} ` : ''}--help.`;
    return reportError(usageError('bad-usage', capitalized(cause).replace(/\.?$/, '.'), fix), terminal);
  }
}

/** Only a bug gets a stack trace. */
function reportError(error: unknown, terminal: Terminal): number {
  const problems = problemsOf(error);
  if (!problems) {
    const { stderr } = terminal;
    stderr.line(
      `${stderr.paint('red', '✖')} This is a bug in release-wizard. Please report it.\n${error instanceof Error ? error.stack : String(error)}`,
    );
    return exitCodes.failed;
  }
  const { status, exitCode } = statusOfError(error);
  terminal.problems(problems);
  terminal.json({ status, releases: [], files: [], steps: [], changes: [], problems, ...reportedWarnings([]) });
  return exitCode;
}
