import { join } from 'node:path';
import type { Repository } from '../git/types';
import { stepsOf, type Plan } from '../plan/plan';
import type { Problem } from '../support/problem';
import { isWindows } from '../support/programs';
import type { CommandSpec } from '../support/run-command';

/** Linux limits the size of each argument, and macOS their total size. */
const MAX_BYTES =
  process.platform === 'linux' ? { word: 2 ** 17 - 1, all: Infinity } : { word: Infinity, all: 2 ** 20 };

/** The plan's commands that this system cannot run as they are written. */
export async function checkCommands(plan: Plan, { root, env }: Repository): Promise<Problem[]> {
  const steps = [...stepsOf(plan, 'command'), ...stepsOf(plan, 'publish')];
  if (steps.length === 0) return [];
  if (!isWindows()) return steps.flatMap(lengthFault);
  const { commandFault } = await import('../support/windows/resolve');
  return steps.flatMap(({ command, cwd }) => commandFault(command, join(root, cwd), env) ?? []);
}

function lengthFault({ name, command }: Pick<CommandSpec, 'command'> & { name: string }): Problem[] {
  const sizes = [command].flat().map((word) => Buffer.byteLength(word));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  if (total < MAX_BYTES.all && sizes.every((size) => size <= MAX_BYTES.word)) return [];
  const message = `The ${name} command would not start, because its arguments have ${total} bytes, which is more than the system allows.`;
  return [{ code: 'command-too-long', message, fix: 'Read the notes from RELEASE_NOTES or the changelog instead.' }];
}
