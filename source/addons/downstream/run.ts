import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { StepContext } from '../../execute/step-runner';
import { runInStep } from '../../execute/steps/command';
import { clone, withoutRepository } from '../../git/clone';
import type { DownstreamStep } from '../../plan/step';
import { exitCodes, failure, type Problem } from '../../support/problem';
import { ownScript } from '../../support/programs';
import { makeTemporaryDir, removeTemporaryDir } from '../../support/temporary';
import { jsonObject } from '../../support/web';

type Context = StepContext<DownstreamStep>;

/** As much of `--json` as is read here. */
interface Answer {
  code: number | null;
  steps?: { name: string; status: string }[];
  problems?: Problem[];
  warnings?: string[];
}

/** This code is a chunk of the bundle, in a folder beside the program. */
const PROGRAM = fileURLToPath(new URL('../cli.js', import.meta.url));
/** Settings and outputs that belong to this release alone. Tokens are kept. */
const OWN_VARIABLE = /^(RELEASE_WIZARD_(?!TOKEN)|GITHUB_OUTPUT$)/;

/** The release there is a run of its own, with its own config, checks and journal. */
export async function releaseDownstream(context: Context): Promise<void> {
  const { repository, step, record, save, activity } = context;
  const earlier = record.folder;
  // Older journals name the clone itself.
  const earlierClone = earlier && [cloneIn(earlier, step), earlier].find((dir) => existsSync(join(dir, '.git')));
  if (earlierClone) {
    // What was pushed must be finished from that clone. Anything else starts afresh, since the remote may have moved.
    const wasPushed = (await runIn(earlierClone, context, ['undo', '--dry-run'], false)).code === exitCodes.refused;
    const answer = wasPushed ? await runIn(earlierClone, context, ['resume', '--yes']) : undefined;
    if (answer?.code === exitCodes.unfinished) throw failed(step, answer);
  }
  if (earlier) removeTemporaryDir(earlier);

  const folder = makeTemporaryDir();
  save({ folder });
  let answer: Answer | undefined;
  try {
    await clone(repository, step, cloneIn(folder, step), activity);
    answer = await runIn(cloneIn(folder, step), context, [step.version, '--yes', ...step.args]);
  } finally {
    if (answer?.code !== exitCodes.unfinished && !activity.signal?.aborted) removeTemporaryDir(folder);
  }
  // This also stops the loop if two repositories list each other as downstream.
  if (answer.problems?.some(({ code }) => code === 'tag-exists'))
    return earlier ? undefined : context.progress.notice(`${step.url} has ${step.version} already.`);
  if (answer.code !== exitCodes.done) throw failed(step, answer);
  for (const warning of answer.warnings ?? []) context.progress.notice(`${step.url}: ${warning}`);
  if (!answer.steps?.some(({ name, status }) => name === 'push' && status === 'done'))
    throw failure(
      'downstream-failed',
      `${step.url} did not get ${step.version}, because its config switches the commit or the push off.`,
      'Change its config, or take it out of "downstream".',
    );
}

/** Named as git would name it, since a package that no manifest names is called after its folder. */
function cloneIn(folder: string, { url }: DownstreamStep): string {
  const name =
    url
      .replace(/[\\/]*(\.git)?[\\/]*$/, '')
      .split(/[\\/:]/)
      .at(-1) ?? '';
  return join(folder, /^\.*$/.test(name) ? 'repository' : name);
}

async function runIn(folder: string, context: Context, args: string[], showsOutput = true): Promise<Answer> {
  const { repository, step, progress } = context;
  const variables = Object.entries(withoutRepository(repository.env)).filter(([name]) => !OWN_VARIABLE.test(name));
  const { code, stdout } = await runInStep(
    { ...context, repository: { ...repository, root: folder, env: Object.fromEntries(variables) } },
    { command: [...ownScript(PROGRAM), ...args, '--json'], cwd: '' },
    {
      what: `The release of ${step.url}`,
      mayFail: true,
      onOutput: (text, stream) => showsOutput && stream === 'stderr' && progress.output(text),
    },
  );
  return { ...jsonObject(stdout.toString()), code };
}

function failed({ url, version }: DownstreamStep, { problems = [] }: Answer): Error {
  const causes = problems.filter(({ code }) => code !== 'unfinished').map(({ message }) => `\n${message}`);
  return failure(
    'downstream-failed',
    `The release of ${version} in ${url} failed${causes.length > 0 ? `:${causes.join('')}` : '.'}`,
    'Fix it in that repository, or skip it with release-wizard resume --skip.',
  );
}
