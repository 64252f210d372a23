import type { Command } from 'commander';
import type { Bind } from './define';

/** The commands for what runs around a release. */
export function defineWorkflowCommands(_program: Command, _bind: Bind): void {}
