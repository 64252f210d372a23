import { listExtensions, planAdd, planRemove, planSwitch, type ExtensionTask } from '../operations/extensions';
import { openCheckout } from '../project/checkout';
import { openProject } from '../project/detect-project';
import type { Project } from '../project/project';
import { exitCodes, type Warning } from '../support/problem';
import { listed } from '../support/text';
import { projectOptions, type CommonFlags, type ConfirmFlags, type Handler } from './handler';
import { confirm } from './prompt';
import { finishFileTask } from './task';
import type { Terminal } from './terminal';

export const list: Handler<CommonFlags> = async (flags, _, terminal) => {
  const extensions = listExtensions(await openCheckout(projectOptions(flags)));
  const rows = extensions.map(({ name, version = '', enabled, hooks = [], description = '', problems }) => [
    name,
    version,
    problems.length > 0 ? 'broken' : enabled ? 'enabled' : 'disabled',
    hooks.join(', '),
    description.replace(/\s+/g, ' '),
  ]);
  if (flags.json) terminal.json({ extensions });
  else if (rows.length > 0) terminal.table([['name', 'version', 'state', 'hooks', 'description'], ...rows]);
  else terminal.stdout.line('There are no extensions. Add one with release-wizard extension add.');
  terminal.warnings(
    extensions.flatMap(({ problems }) =>
      problems.map((problem): Warning => ({ ...problem, code: 'invalid-extension' })),
    ),
  );
  return exitCodes.done;
};

export const add = changing(
  (project, source, _, terminal) => planAdd(project, source, terminal.io.catchInterrupts()),
  ({ extension: { name, version, path } }) =>
    `Added ${name} ${version}, in ${path}. Commit it before the next release.`,
);

export const enable = changing(
  (project, name) => planSwitch(project, name, true),
  ({ extension }) => `${extension.name} is enabled.`,
);

export const disable = changing(
  (project, name) => planSwitch(project, name, false),
  ({ extension }) => `${extension.name} is disabled.`,
);

export const remove = changing(
  async (project, name, flags, terminal) => {
    const task = await planRemove(project, name);
    if (task.uncommitted.length > 0 && !flags.dryRun) {
      terminal.remark(`This deletes ${listed(task.uncommitted)}, which git cannot bring back.`);
      await confirm(terminal, 'Go ahead?', flags);
    }
    return task;
  },
  ({ extension }) => `Removed ${extension.name}.`,
);

function changing(
  plan: (
    project: Project,
    argument: string,
    flags: ConfirmFlags,
    terminal: Terminal,
  ) => ExtensionTask | Promise<ExtensionTask>,
  closing: (task: ExtensionTask) => string,
): Handler<ConfirmFlags> {
  return async (flags, [argument = ''], terminal) => {
    const project = await openProject(projectOptions(flags));
    const task = await plan(project, argument, flags, terminal);
    return finishFileTask(terminal, task, flags, closing(task), { extension: task.extension });
  };
}
