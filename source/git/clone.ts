// Clones other repositories, which needs system git. Nothing here prompts.
import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import type { Activity } from '../support/activity';
import { failure, refusal } from '../support/problem';
import { run } from '../support/process';
import { isInstalled } from '../support/programs';
import { withoutCredentials } from '../support/secrets';
import { personFor } from './identity';
import { rewriteUrl } from './push-target';
import { DEADLINE_FACTOR, timedOut } from './remote-error';
import { tokenFor, tokenHelper } from './tokens';
import type { Repository } from './types';

export interface Source {
  /** A URL or an absolute path. */
  url: string;
  /** A branch or a tag. Default: the remote's default branch. */
  branch?: string;
  timeoutSeconds: number;
}

/** A URL as it is, and a path made absolute. */
export function absoluteUrl(url: string, from: string): string {
  return existsSync(resolve(from, url)) || /^\.\.?[\\/]/.test(url) ? resolve(from, url) : url;
}

/** Drops the variables that point git at this repository, for programs that run in another one. */
export function withoutRepository(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const { GIT_DIR, GIT_WORK_TREE, GIT_INDEX_FILE, GIT_COMMON_DIR, ...others } = env;
  return others;
}

/** Throws unless the source answers, and has the branch. */
export async function assertClonable(repository: Repository, source: Source, activity: Activity): Promise<void> {
  const { url, branch } = source;
  const refs = await runGit(repository, source, ['ls-remote', '--', url, branch ?? 'HEAD'], activity);
  if (refs === '')
    throw failure(
      'clone-failed',
      `${withoutCredentials(url)} has no ${branch === undefined ? 'default branch' : `branch ${branch}`}.`,
      'Name a branch that it has.',
    );
}

/** The clone gets this repository's committer name and e-mail address. */
export async function clone(
  repository: Repository,
  source: Source & { isShallow?: boolean },
  dir: string,
  activity: Activity,
): Promise<void> {
  const person = personFor('committer', repository);
  const options = [
    ...(person ? [`--config=user.name=${person.name}`, `--config=user.email=${person.email}`] : []),
    ...(source.branch === undefined ? [] : [`--branch=${source.branch}`]),
    ...(source.isShallow ? ['--depth=1'] : []),
  ];
  await runGit(repository, source, ['clone', '--progress', ...options, '--', source.url, dir], activity);
}

async function runGit(
  repository: Repository,
  { url, timeoutSeconds }: Source,
  args: string[],
  { signal, tracker }: Activity,
): Promise<string> {
  const shown = withoutCredentials(url);
  if (!isInstalled('git', repository.root, repository.env))
    throw refusal('git-missing', `${shown} cannot be cloned, because git is not installed.`, 'Install git.');
  // This repository's own `insteadOf` rules do not apply to the clone, so look for a token for both URLs.
  const rewritten = rewriteUrl(repository, url);
  const helper = tokenHelper(repository, tokenFor(rewritten, repository.env) ? rewritten : url);
  const { code, stdout, stderr, exceeded } = await run('git', [...helper.args, ...args], {
    cwd: tmpdir(),
    env: { ...withoutRepository(repository.env), ...helper.env, GIT_TERMINAL_PROMPT: '0', GCM_INTERACTIVE: 'never' },
    isolated: true,
    signal,
    tracker,
    silenceMs: timeoutSeconds * 1000,
    timeoutMs: timeoutSeconds * 1000 * DEADLINE_FACTOR,
  });
  if (code === 0) return stdout.toString();
  const reason = exceeded ? timedOut().message : (/^(?:fatal|ssh): (.*)/m.exec(stderr)?.[1] ?? stderr.trim());
  throw failure(
    'clone-failed',
    `${shown} cannot be cloned: ${withoutCredentials(reason)}`,
    'Check the URL, your connection, and that git can read it without asking for a password.',
  );
}
