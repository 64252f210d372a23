import { applyTask } from '../operations/apply';
import { applyTagging, planTagging } from '../operations/tags/create';
import { planDeletion } from '../operations/tags/delete';
import { leftByDeletedTags } from '../operations/tags/left-behind';
import { listTags } from '../operations/tags/list';
import { planTagPush } from '../operations/tags/push';
import type { ReleaseOptions } from '../plan/context';
import { pluck } from '../support/collections';
import { exitCodes, reportedWarnings } from '../support/problem';
import { shortOid } from '../support/text';
import { releaseOptions, type BumpFlags, type ConfirmFlags, type Handler } from './handler';
import { confirm } from './prompt';
import { printingHost, readingHost } from './report';
import { printDryRun } from './task';
import type { Terminal } from './terminal';

interface TagFlags extends ConfirmFlags, BumpFlags, Pick<ReleaseOptions, 'allowDirty' | 'force'> {
  remote?: string | true;
  message?: string;
  sign?: boolean;
  push?: boolean;
  all?: boolean;
  offline?: boolean;
}

function optionsOf(flags: TagFlags, bump?: string): ReleaseOptions {
  const { remote, message, sign, allowDirty, force } = flags;
  const options = releaseOptions(flags, bump);
  const config = { ...options.config, remote: remote === true ? undefined : remote, tagMessage: message, sign };
  return { ...options, config, allowDirty, force };
}

function report(terminal: Terminal, flags: TagFlags, status: string, tags: readonly string[], remote?: string): number {
  terminal.json({
    status: tags.length === 0 ? 'nothing-to-do' : flags.dryRun ? 'planned' : status,
    tags,
    remote: remote ?? null,
    problems: [],
  });
  return exitCodes.done;
}

export const list: Handler<TagFlags> = async (flags, _, terminal) => {
  const { tags, warnings } = await listTags({ ...optionsOf(flags), offline: flags.offline }, readingHost(terminal));
  terminal.warnings(warnings);
  const rows = tags.map(({ name, commit, date, author, pushed }) => [
    name,
    shortOid(commit),
    date,
    author,
    pushed === null ? '-' : pushed ? 'yes' : 'no',
  ]);
  if (flags.json) terminal.json({ tags, ...reportedWarnings(warnings) });
  else if (rows.length > 0) terminal.table([['tag', 'commit', 'date', 'author', 'pushed'], ...rows]);
  else terminal.remark('There are no release tags yet.');
  return exitCodes.done;
};

export const create: Handler<TagFlags> = async (flags, [version], terminal) => {
  const task = await planTagging(
    { ...optionsOf(flags, version), dryRun: flags.dryRun, push: flags.push },
    readingHost(terminal),
  );
  const names = pluck(task.plan.releases, 'tag');
  if (names.length === 0) terminal.say('Every package has its tag.');
  terminal.warnings(task.warnings);
  if (flags.dryRun) printDryRun(terminal, task.plan.steps);
  else await applyTagging(task, printingHost(terminal));
  return report(terminal, flags, task.remote ? 'pushed' : 'created', names, task.remote);
};

export const push: Handler<TagFlags> = async (flags, texts, terminal) => {
  const task = await planTagPush({ ...optionsOf(flags), all: flags.all }, texts, readingHost(terminal));
  terminal.warnings(task.warnings);
  if (task.names.length === 0) terminal.say(`There is no tag to push to ${task.remote}.`);
  else if (flags.dryRun) printDryRun(terminal, task.plan.steps);
  else await applyTask(task, printingHost(terminal));
  return report(terminal, flags, 'pushed', task.names, task.remote);
};

export const remove: Handler<TagFlags> = async (flags, texts, terminal) => {
  const task = await planDeletion(
    { ...optionsOf(flags), onRemote: flags.remote !== undefined },
    texts,
    readingHost(terminal),
  );
  if (flags.dryRun) printDryRun(terminal, task.plan.steps);
  else {
    await confirm(terminal, `${pluck(task.plan.steps, 'title').join()}?`, flags);
    await applyTask(task, printingHost(terminal));
    for (const line of await leftByDeletedTags(task.project, task.plan, readingHost(terminal))) terminal.remark(line);
    for (const { name, oid } of task.tags)
      terminal.text.line(terminal.text.paint('dim', `To bring it back: git tag ${name} ${oid}`));
  }
  return report(terminal, flags, 'deleted', pluck(task.tags, 'name'), task.remote);
};
