// Cargo builds each crate from its archive. Crates that require each other are rehearsed in one command.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { StepContext } from '../../../execute/step-runner';
import type { PublishStep } from '../../../plan/step';
import { groupBy } from '../../../support/collections';
import { runCommand } from '../../../support/run-command';
import { listed } from '../../../support/text';
import { jsonObject } from '../../../support/web';
import { isOlderThan } from '../checks/login';
import { option } from '../publisher';
import { inPlace, runTool } from '../tool';
import { inspect } from './inspect';

interface Workspace {
  members: Set<string>;
  /** Where Cargo puts what it builds. */
  folders: string[];
  takesSeveral: boolean;
}

export async function rehearseCrates(context: StepContext, steps: readonly PublishStep[]): Promise<void> {
  const workspaces: Workspace[] = [];
  const workspaceOf = new Map<PublishStep, Workspace>();
  for (const step of steps) {
    const known = workspaces.find(({ members }) => members.has(step.package));
    const workspace = known ?? (await readWorkspace(context, step));
    if (!known) workspaces.push(workspace);
    workspaceOf.set(step, workspace);
  }
  const groups = groupBy(steps, (step) => {
    const workspace = workspaceOf.get(step);
    const registry = step.registry?.kind === 'cargo' ? step.registry.name : '';
    return workspace?.takesSeveral ? `${workspaces.indexOf(workspace)} ${registry}` : step;
  });
  for (const group of groups.values()) {
    // A crate cannot be built before a sibling from another command is on the registry.
    const ready: PublishStep[] = [];
    for (const step of group)
      if ((step.requires ?? []).every((name) => ready.some((other) => other.package === name))) ready.push(step);
      else
        context.progress.output(
          `${step.package} is verified when it is published, after ${listed(step.requires ?? [])}.\n`,
        );
    await rehearseTogether(context, ready, workspaceOf.get(group[0])?.folders ?? []);
  }
}

async function rehearseTogether(context: StepContext, steps: readonly PublishStep[], folders: string[]): Promise<void> {
  const [first] = steps;
  if (!first?.packing) return;
  const names = steps.map((step) => step.package);
  const command = [...first.packing.command, ...names.flatMap((name) => option('package', name))];
  await inPlace(context, first, () => runTool(context, first, command, { what: `Packing ${listed(names)}` }));
  for (const step of steps) {
    const modifiedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const newest = folders
      .flatMap((folder) =>
        ['package', 'package/tmp-crate'].map((dir) => join(folder, dir, `${step.package}-${step.version}.crate`)),
      )
      .filter(modifiedAt)
      .sort((a, b) => modifiedAt(b) - modifiedAt(a));
    await inspect(context, step, newest.slice(0, 1));
  }
}

async function readWorkspace({ repository, host: { signal } }: StepContext, { cwd }: PublishStep): Promise<Workspace> {
  const ask = async (...words: string[]): Promise<string> =>
    (
      await runCommand(repository, { command: ['cargo', ...words], cwd }, { what: 'Cargo', mayFail: true, signal })
    ).stdout.toString();
  const version = /\d+\.\d+\.\d+/.exec(await ask('--version'))?.[0];
  const metadata = jsonObject(await ask('metadata', '--no-deps', '--format-version=1')) as {
    packages?: { name: string }[];
    target_directory?: string;
    build_directory?: string;
  };
  return {
    members: new Set(metadata.packages?.map(({ name }) => name)),
    folders: [metadata.target_directory ?? [], metadata.build_directory ?? []].flat(),
    takesSeveral: !isOlderThan(version ?? '0.0.0', '1.90.0'),
  };
}
