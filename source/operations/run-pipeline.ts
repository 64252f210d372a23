import { planPipeline } from '../addons/pipelines/plan';
import { runPipeline, type PipelineOptions, type PipelineResult } from '../addons/pipelines/run';
import { readHistories } from '../changes/read-histories';
import { openProject } from '../project/detect-project';
import type { ProjectOptions } from '../project/project';

export interface RunRequest extends ProjectOptions, Pick<PipelineOptions, 'dryRun' | 'force'> {
  pipeline: string;
  /** Names or globs of the tags to run it on. With none, it runs in the work tree. */
  tags: readonly string[];
}

/** `onCommand` is called as each command starts, or in a dry run for each that would. */
export async function runNamedPipeline(
  request: RunRequest,
  {
    signal,
    onLine,
    onCommand,
  }: Pick<PipelineOptions, 'signal' | 'onLine'> & { onCommand: (title: string, tag?: string) => void },
): Promise<PipelineResult[]> {
  const project = await openProject(request);
  const results: PipelineResult[] = [];
  for (const run of planPipeline(
    { project, histories: await readHistories(project) },
    request.pipeline,
    request.tags,
  )) {
    const announce = (title: string): void => onCommand(title, run.at?.tag);
    const result = await runPipeline(project.repository, run, { ...request, signal, onLine, onCommand: announce });
    if (result.status === 'planned') result.commands.forEach(announce);
    const prefix = run.at ? `${run.at.tag}: ` : '';
    results.push({
      ...result,
      problems: result.problems.map((problem) => ({ ...problem, message: prefix + problem.message })),
    });
  }
  return results;
}
