import { createInterface } from 'node:readline/promises';
import { cancellation, usageError, type ProblemError } from '../support/problem';
import { hasTerminal, safe } from './terminal';

export function noTerminal(): ProblemError {
  return usageError('no-terminal', 'There is no terminal to ask on: pass --yes to go ahead, or --dry-run to look.', '');
}

/** Asks for one line. Ctrl-C and Ctrl-D cancel. */
export async function ask(question: string): Promise<string> {
  if (!hasTerminal()) throw noTerminal();
  const lines = createInterface({ input: process.stdin, output: process.stderr });
  try {
    const closed = new Promise<undefined>((resolve) => lines.once('close', () => resolve(undefined)));
    const answer = await Promise.race([lines.question(`${safe(question)} `).catch(() => undefined), closed]);
    if (answer !== undefined) return answer.trim();
    process.stderr.write('\n');
    throw cancellation();
  } finally {
    lines.close();
  }
}

/** Goes on only after a yes, or with `--yes`. */
export async function confirm(question: string, { yes }: { yes?: boolean }): Promise<void> {
  if (!yes && !/^y(es)?$/i.test(await ask(`${question} [y/N]`))) throw cancellation();
}
