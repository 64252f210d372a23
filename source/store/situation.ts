// Reads all that a plan is made from.
import { join } from 'node:path';
import type { Config } from '../config/schema';
import type { ReleaseOptions, Situation } from '../plan/request';
import { readHistories } from '../project/package-history';
import type { Project, Workplace } from '../project/project';
import { surveyProject } from '../project/survey';
import { literal } from '../support/placeholders';
import { usageError } from '../support/problem';

export interface SituationOptions extends ReleaseOptions {
  /** Nothing from the repository may be run, so a label that comes from a command is stood in for. */
  dryRun?: boolean;
}

export async function readSituation(workplace: Workplace, options: SituationOptions): Promise<Situation> {
  if (options.by !== undefined && !(Number.isSafeInteger(options.by) && options.by > 0)) {
    throw usageError('invalid-step', 'The step must be a whole number above 0.', 'Write it as --by 2.');
  }
  const project = await surveyProject(workplace);
  const { preid, meta } = project.config;
  const labels = {
    preid: await readLabel(project, 'preid', preid, options),
    meta: await readLabel(project, 'meta', meta, options),
  };
  return { project, histories: await readHistories(project), options, labels };
}

async function readLabel(
  project: Project,
  key: string,
  label: Config['meta'],
  { dryRun }: SituationOptions,
): Promise<string | undefined> {
  if (typeof label !== 'object') return label;
  if (dryRun) {
    project.warnings.push(`The command for "${key}" is not run here, so the version shows a stand-in for its output.`);
    return key === 'preid' ? 'rc' : 'unknown';
  }
  const { root, env } = project.repository;
  const { runCommand } = await import('../execute/run-command');
  const { stdout } = await runCommand(label.command, `The "${key}" command`, {
    cwd: join(root, project.dir),
    env,
    timeoutMs: 60_000,
  });
  return literal(stdout.toString().trim());
}
