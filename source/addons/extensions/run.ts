import { join } from 'node:path';
import type { StepContext } from '../../execute/step-runner';
import { runInStep, watched } from '../../execute/steps/command';
import type { ExtensionStep } from '../../plan/step';
import { dirOf } from '../../support/paths';
import { failure } from '../../support/problem';
import { assertSuccess } from '../../support/run-command';
import { firstLine } from '../../support/text';
import { jsonObject } from '../../support/web';

const TIME_LIMIT_MS = 30_000;
const OUTPUT_LIMIT_BYTES = 2 ** 20;

export function runExtension(context: StepContext<ExtensionStep>): Promise<void> {
  const { step, progress } = context;
  const { root } = context.repository;
  const { project_root: project, module_dir: dir } = step.input;
  const input = {
    ...step.input,
    project_root: join(root, project),
    module_dir: dir === undefined ? dir : join(root, dir),
  };
  const [entry, what] = [join(root, step.entry), `The extension ${step.extension}`];

  return watched(context, async () => {
    const result = await runInStep(
      context,
      { command: [entry], cwd: dirOf(step.entry), env: step.env },
      {
        what,
        mayFail: true,
        input: JSON.stringify(input),
        timeoutMs: TIME_LIMIT_MS,
        maxOutputBytes: OUTPUT_LIMIT_BYTES,
        onOutput: (text, stream) => stream === 'stderr' && progress.output(text),
      },
    );
    const printed = result.stdout.toString();
    const answer = jsonObject(printed);
    const message = typeof answer.message === 'string' ? answer.message : '';
    // An extension that refuses often exits with 1 too. Its own message says more than the exit code.
    if (answer.success === false)
      throw failure(
        'extension-failed',
        `${what} stopped the release${message ? `: ${message}` : '.'}`,
        `Fix what it reports, or run release-wizard extension disable ${step.extension}.`,
      );
    assertSuccess(result, [step.entry], what);
    if (answer.success !== true)
      throw failure(
        'extension-failed',
        `${what} did not answer { "success": true }, but "${firstLine(printed).slice(0, 200)}".`,
        'Make it print one JSON object on stdout, and all else on stderr.',
      );
    if (message) progress.output(`${message}\n`);
  });
}
