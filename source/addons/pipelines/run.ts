// A pipeline takes no run lock and keeps no journal, so that a hook can run one. Its result files say what is built.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { withoutRepository } from '../../git/clone';
import { exportCommit } from '../../git/export';
import type { Repository } from '../../git/types';
import { outputLines } from '../../support/output-lines';
import { failure, problemsOf, type Problem } from '../../support/problem';
import { runCommand } from '../../support/run-command';
import { redactor } from '../../support/secrets';
import { withTemporaryDir } from '../../support/temporary';
import { builtEarlier, keepArtifacts, logOf, writeLog, type TagRun } from './artifacts';
import type { PipelineRun } from './plan';

export interface PipelineOptions {
  dryRun?: boolean;
  /** Run again on a tag that is built already. */
  force?: boolean;
  signal?: AbortSignal;
  onCommand: (title: string) => void;
  /** Called for each line that the commands print, made safe for a terminal. */
  onLine: (line: string) => void;
}

export interface PipelineResult {
  /** Absent for a run in the work tree. */
  tag?: string;
  status: 'planned' | 'done' | 'skipped' | 'failed';
  commands: string[];
  /** Paths of the repository. */
  artifacts: string[];
  log?: string;
  problems: readonly Problem[];
}

/** A failure is a result, so that the other tags still get their turn. */
export async function runPipeline(
  repository: Repository,
  run: PipelineRun,
  options: PipelineOptions,
): Promise<PipelineResult> {
  const atTag = run.at && { ...run, at: run.at };
  const known = { tag: run.at?.tag, commands: run.steps.map(({ title }) => title), log: atTag && logOf(atTag) };
  const result = (status: PipelineResult['status'], artifacts: string[] = []): PipelineResult => ({
    ...known,
    status,
    artifacts,
    problems: [],
  });
  const earlier = atTag && !options.force ? builtEarlier(repository, atTag) : undefined;
  if (earlier) return result('skipped', earlier);
  if (options.dryRun) return result('planned');
  try {
    if (atTag) return result('done', await runAtTag(repository, atTag, options));
    await runSteps(repository, run, options);
    return result('done');
  } catch (error) {
    const problems = problemsOf(error);
    if (!problems || options.signal?.aborted) throw error;
    return { ...result('failed'), problems };
  }
}

function runAtTag(repository: Repository, run: TagRun, options: PipelineOptions): Promise<string[]> {
  return withTemporaryDir(async (root) => {
    const log: string[] = [];
    const logged = (prefix: string, hear: (text: string) => void) => (text: string) => {
      log.push(`${prefix}${text}\n`);
      hear(text);
    };
    try {
      await exportCommit(repository.reader, run.at.commit, root);
      if (!existsSync(join(root, run.dir)))
        throw failure('no-folder', `The tag has no folder ${run.dir}.`, 'Leave that tag out.');
      await runSteps({ root, env: withoutRepository(repository.env) }, run, {
        signal: options.signal,
        onCommand: logged('$ ', options.onCommand),
        onLine: logged('', options.onLine),
      });
    } finally {
      await writeLog(repository, run, log.join(''));
    }
    return keepArtifacts(repository, run, root);
  });
}

async function runSteps(
  { root, env }: Pick<Repository, 'root' | 'env'>,
  { steps, pipeline }: PipelineRun,
  { signal, onCommand, onLine }: PipelineOptions,
): Promise<void> {
  const { write, flush } = outputLines(env, (line, isRedrawn) => isRedrawn || onLine(line));
  for (const step of steps) {
    onCommand(redactor(env)(step.title));
    await runCommand({ root, env }, step, { what: `The pipeline ${pipeline}`, signal, onOutput: write }).finally(flush);
  }
}
