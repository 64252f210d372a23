// Looks into what was packed: shows it, compares it with the last version, and verifies it.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { contentLines } from '../../../execute/package-report';
import type { PackageReport, Progress } from '../../../execute/progress';
import type { StepContext } from '../../../execute/step-runner';
import type { PublishStep } from '../../../plan/step';
import { collecting, ProblemError, sentenceOf } from '../../../support/problem';
import { splitFindings } from '../checks/finding';
import { clientOf, compareOn, highest, isStableOn, listingOf } from '../registries';
import { readArchive, type Archive } from './archive';
import { verifyContents } from './verify';

/** Above this size, the last version is not downloaded just to compare it. */
const MAX_COMPARED_BYTES = 100e6;

export function reportFor({ packages }: Progress, step: PublishStep): PackageReport {
  // One name may be published to two registries.
  const known = reports.get(step);
  if (known && packages.includes(known)) return known;
  const report = { package: step.package, version: step.version };
  reports.set(step, report);
  packages.push(report);
  return report;
}

const reports = new WeakMap<PublishStep, PackageReport>();

/** Throws if the package is certain to be broken. */
export async function inspect(context: StepContext, step: PublishStep, files: readonly string[]): Promise<void> {
  const { repository, progress } = context;
  // A wheel is what most people install.
  const main = files.find((file) => file.endsWith('.whl')) ?? files[0];
  const archive = main === undefined ? undefined : readArchive(readFileSync(main));
  if (main === undefined || !archive)
    return progress.output(`What ${step.tool} packs of ${step.package} could not be read.\n`);

  const size = files.reduce((sum, file) => sum + statSync(file).size, 0);
  const last = size > MAX_COMPARED_BYTES ? undefined : await lastVersion(context, step, basename(main));
  const [names, before] = [namesIn(archive), last && namesIn(last.archive)];
  const since = last &&
    before && {
      version: last.version,
      added: [...names].filter((path) => !before.has(path)),
      removed: [...before].filter((path) => !names.has(path)),
    };
  const report = reportFor(progress, step);
  report.contents = { files: [...names], size, since };
  progress.output(`${contentLines(report, report.contents).join('\n')}\n`);

  // Cargo has built the crate from its archive.
  if (step.tool === 'cargo') return;
  const isOnDisk = (path: string): boolean =>
    !step.build &&
    existsSync(join(repository.root, step.builtManifest ? join(step.builtManifest.path, '..') : step.cwd, path));
  const { problems, warnings } = splitFindings(verifyContents({ step, archive, last: last?.archive, isOnDisk }));
  if (problems.length > 0) throw new ProblemError('failed', problems);
  for (const found of warnings) progress.notice(sentenceOf(found));
}

/** A wheel has the version in the names of two folders. */
const namesIn = (archive: Archive): Set<string> =>
  new Set([...archive.keys()].map((path) => path.replace(/^([^/-]+)-[^/]+(\.(?:dist-info|data)\/)/, '$1$2')).sort());

/** The highest version below this one. A stable version is compared with a stable one. */
async function lastVersion(
  { repository, host: { signal } }: StepContext,
  step: PublishStep,
  like: string,
): Promise<{ version: string; archive: Archive } | undefined> {
  const listing = await collecting([], () => listingOf(repository, step, signal));
  const lower = listing?.versions.filter((version) => (compareOn(step, version, step.version) ?? 0) < 0) ?? [];
  const stable = isStableOn(step, step.version) ? lower.filter((version) => isStableOn(step, version)) : [];
  const version = highest(step, stable.length > 0 ? stable : lower);
  if (!listing || version === undefined) return undefined;
  const bytes = await clientOf(step)?.download(repository, step, { version, listing, like }, signal);
  const archive = bytes && readArchive(bytes);
  return archive && { version, archive };
}
