// Whether what a tool would pack is what was tagged.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readTextIfExists } from '../../files/durable';
import { parsing } from '../../files/project-files';
import { formats } from '../../formats';
import { DataNode } from '../../formats/node';
import { fields, git } from '../../git/system/command';
import type { Repository } from '../../git/types';
import type { PublishStep, VersionStamp } from '../../plan/step';
import { PLACEHOLDER_VERSION } from '../../project/package-version';
import { pluck } from '../../support/collections';
import { globMatcher } from '../../support/globs';
import { isWithin, relativeTo } from '../../support/paths';
import { collecting, refusal, warning, type Problem, type Warning } from '../../support/problem';
import { listed, shortOid } from '../../support/text';
import { localRanges, unfilledRange } from './npm';

/** More would make git's command line too long. */
const MAX_ASKED = 200;

/** The package.json in `publishConfig.directory` must come from this release's build. */
export async function checkBuiltManifest(root: string, step: PublishStep): Promise<Problem[]> {
  if (!step.builtManifest) return [];
  const { path, mayNameSiblings } = step.builtManifest;
  const text = readTextIfExists(join(root, path));
  const parse = await formats.json.load();
  const manifest = text === undefined ? DataNode.missing : parsing(path, 'JSON', () => parse(text));
  const version = manifest.get('version').value;
  const isStamped =
    step.stamps && (PLACEHOLDER_VERSION.test(version ?? '') || step.stamps.some((one) => one.path === path));
  if (version !== step.version && !isStamped)
    return [
      {
        code: 'not-built',
        message: `publishConfig.directory names the folder to publish, and ${path} ${text === undefined ? 'does not exist' : `has the version ${version}, not ${step.version}`}.`,
        fix: step.isSnapshot
          ? 'Build the package first.'
          : 'Build the package once it has its version: in an afterBump hook, or before release-wizard publish.',
        path,
      },
    ];
  return mayNameSiblings
    ? []
    : localRanges(manifest)
        .slice(0, 1)
        .map((range) => ({ ...unfilledRange(path, range, 'npm'), fix: 'Let the build write a version range there.' }));
}

/** If the build has copied a placeholder version into its own package.json, that needs the real version too. */
export function builtStamps(root: string, { builtManifest, stamps, version }: PublishStep): VersionStamp[] {
  if (!builtManifest || !stamps || stamps.some(({ path }) => path === builtManifest.path)) return [];
  const [, lead, placeholder] =
    /("version":\s*")(0\.0\.0[^"]*)/.exec(readTextIfExists(join(root, builtManifest.path)) ?? '') ?? [];
  return lead ? [{ path: builtManifest.path, from: lead + placeholder, to: lead + version }] : [];
}

/**
 * The tools read the work tree, which may have moved on since the tag. True if the tag must be checked out for them.
 * Throws if that would not help, because the package holds what a build made of the later commits.
 */
export async function needsCheckout(repository: Repository, step: PublishStep, tagged: string): Promise<boolean> {
  const { commit } = await repository.reader.head();
  const changes = commit === undefined || commit === tagged ? [] : await repository.reader.changes(tagged, commit);
  if (mayCheckOut(repository, step)) return changes.length > 0;
  const own = pluck(changes, 'path').filter((path) => isWithin(step.cwd, path));
  if (own.length === 0) return false;
  throw refusal(
    'head-moved',
    `Commits since the release have changed ${listed(own)}, so ${step.package} is no longer as it was tagged.`,
    step.isSnapshot
      ? 'Make another snapshot.'
      : `Run git checkout ${step.env?.RELEASE_TAG ?? shortOid(tagged)}, build, and run release-wizard publish.${step.commit === undefined ? ' Before that, close this release with release-wizard resume --skip.' : ''}`,
  );
}

const mayCheckOut = ({ hasSystemGit }: Repository, { commit, prebuilt }: PublishStep): boolean =>
  commit !== undefined && prebuilt?.length === 0 && hasSystemGit;

/** At most this many changed packages are reported, since each takes a call of git. */
const MAX_MOVED = 5;

/** What `needsCheckout` would refuse of these steps. One read of their folders' trees tells which have changed. */
export async function checkAsTagged(repository: Repository, steps: readonly PublishStep[]): Promise<Problem[]> {
  const { commit: head } = await repository.reader.head();
  const fixed = steps.flatMap((step) =>
    step.commit === undefined || step.commit === head || mayCheckOut(repository, step)
      ? []
      : { step, tagged: step.commit },
  );
  const names = fixed.flatMap(({ step, tagged }) => [tagged, head].map((commit) => `${commit}:${step.cwd}`));
  const trees = repository.hasSystemGit && !names.join().includes('\n') ? await repository.reader.readBlobs(names) : [];
  const problems: Problem[] = [];
  for (const [index, { step, tagged }] of fixed.entries()) {
    const [then, now] = trees.slice(index * 2, index * 2 + 2);
    if (!(then && now?.equals(then)) && problems.length < MAX_MOVED)
      await collecting(problems, () => needsCheckout(repository, step, tagged));
  }
  return problems;
}

/** Warns of missing build output. For plans that have no step that could build it. */
export function unbuiltWarnings(root: string, steps: readonly PublishStep[]): Warning[] {
  return steps.flatMap(({ package: name, prebuilt = [], builtManifest }) =>
    prebuilt.length > 0 && !builtManifest && !prebuilt.some((folder) => existsSync(join(root, folder)))
      ? warning(
          'unbuilt-files',
          `${name} is published without ${listed(prebuilt)}, which its package.json names.`,
          'Build it first, or in a prepack script.',
        )
      : [],
  );
}

/** Files that git ignores are left out: they are mostly a build's. */
export async function untrackedWarnings(repository: Repository, steps: readonly PublishStep[]): Promise<Warning[]> {
  const packing = steps.filter(({ packs }) => packs?.length);
  if (packing.length === 0 || !repository.hasSystemGit) return [];
  const others = async (...args: string[]): Promise<string[]> =>
    fields(await git(repository, ['--literal-pathspecs', 'ls-files', '-z', '--others', ...args]));
  const untracked = await others('--exclude-standard');
  const packed = packing.map((step) => {
    const isPacked = globMatcher(step.packs ?? []);
    return {
      step,
      paths: untracked.filter((path) => isWithin(step.cwd, path) && isPacked(relativeTo(step.cwd, path))),
    };
  });
  const forNpm = packed.flatMap(({ step, paths }) => (step.registry?.kind === 'npm' ? paths : [])).slice(0, MAX_ASKED);
  const ignored =
    forNpm.length > 0 ? await others('--ignored', '--exclude-per-directory=.npmignore', '--', ...forNpm) : [];
  return packed.flatMap(({ step, paths }) => {
    const left = paths.filter((path) => step.registry?.kind !== 'npm' || !ignored.includes(path));
    return left.length > 0
      ? warning(
          'untracked-file',
          `Git does not track ${listed(left)}, which would be packed into ${step.package} ${step.version}.`,
          `Commit, ignore or delete ${left.length > 1 ? 'them' : 'it'}.`,
          { path: left[0] },
        )
      : [];
  });
}
