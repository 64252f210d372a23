import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { StepContext } from '../../../execute/step-runner';
import type { Packing, PublishStep } from '../../../plan/step';
import { failure } from '../../../support/problem';
import { hasVersion } from '../registries';
import { versionOfFile } from '../registries/python';
import { runTool } from '../tool';

/** Packs into an empty folder, so that no old file goes up. Gives the files. */
export async function pack(context: StepContext, step: PublishStep, packing: Packing, dir: string): Promise<string[]> {
  const { before = [], command, fileName = '' } = packing;
  const what = `Packing ${step.package}`;
  mkdirSync(dir, { recursive: true });
  for (const script of before) await runTool(context, step, script, { what, cwd: step.cwd });
  await runTool(context, step, [...command, join(dir, fileName)], { what });
  const built = readdirSync(dir).filter((name) => !name.startsWith('.'));
  if (step.build) checkBuilt(step, command[0], built);
  return built.map((name) => join(dir, name));
}

function checkBuilt(step: PublishStep, program: string | undefined, built: readonly string[]): void {
  if (built.length === 0)
    throw failure('nothing-built', `${program} made no file of ${step.package}.`, 'Check its build settings.');
  const other = built.find((name) => !hasVersion(step, [versionOfFile(step.package, name) ?? step.version]));
  if (other)
    throw failure(
      'wrong-version-built',
      `${program} made ${other}, which is not version ${step.version}, so nothing was uploaded.`,
      'If the version comes from the tag, build at the tag, with no uncommitted changes.',
    );
}
