import type { Command } from 'commander';
import { withCommonOptions, type Bind } from './define';

/** The commands that read and tend versions and tags. */
export function defineVersionCommands(program: Command, bind: Bind): void {
  bind(
    withCommonOptions(program.command('show').description('print the version')),
    async () => (await import('./show')).show,
  );
}
