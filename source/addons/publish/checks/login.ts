// Whether the tool has a login, or a way to get one.
import type { Repository } from '../../../git/types';
import type { PackageManager, PublishStep } from '../../../plan/step';
import { isCi } from '../../../support/ci';
import { warning, type Warning } from '../../../support/problem';
import { withoutCredentials } from '../../../support/secrets';
import { schemes } from '../../../version/schemes';
import { optionIn } from '../publisher';
import { isNpmjs, npmLogin, npmSettings, type NpmLogin } from '../registries/npm';
import { cargoRegistry, CRATES_IO } from '../settings/cargo';
import { pathsAbove, textsOf } from '../settings/files';
import { mayHaveLogin } from '../settings/javascript';
import { isPyPi, pythonTarget } from '../settings/python';

interface MissingLogin {
  isCertain: boolean;
  problem: Warning;
}

const missing = (isCertain: boolean, message: string, fix: string): MissingLogin[] => [
  { isCertain, problem: warning('no-login', message, fix) },
];

/** The job can prove to npm who it is, which is what trusted publishing takes in place of a token. */
export const hasIdToken = (env: NodeJS.ProcessEnv): boolean =>
  Boolean(env.NPM_ID_TOKEN || (env.ACTIONS_ID_TOKEN_REQUEST_URL && env.ACTIONS_ID_TOKEN_REQUEST_TOKEN));

export function isOlderThan(version: string | undefined, least: string): boolean {
  const [given, needed] = [version ?? '', least].map((text) => schemes.semver.parse(text));
  return given !== undefined && needed !== undefined && schemes.semver.compare(given, needed) < 0;
}

/** Results are cached by `owner`. Pass another object to check again. */
export async function checkLogin(
  owner: object,
  repository: Repository,
  step: PublishStep,
  signal?: AbortSignal,
): Promise<MissingLogin[]> {
  const { tool } = step;
  if (tool === undefined || step.command.includes('--dry-run')) return [];
  if (tool === 'cargo') return checkCargoLogin(repository, step);
  if (tool === 'uv' || tool === 'twine') return checkPythonLogin(repository, step);
  return checkNpmLogin(await npmLoginOf(owner, repository, step, tool, signal), repository, step, tool, signal);
}

/** The other tools have more places for a login than npm reads. */
export async function npmLoginOf(
  owner: object,
  repository: Repository,
  step: PublishStep,
  tool: PackageManager,
  signal?: AbortSignal,
): Promise<NpmLogin> {
  if ([step.command].flat().some((word) => /^--.*(_auth|_password|auth-file|env-file)/.test(word))) return 'unknown';
  const isPossible = tool !== 'npm' && mayHaveLogin(tool, repository, step.cwd);
  if (tool === 'berry' && !isPossible) return 'none';
  const login = await npmLogin(owner, repository, step, signal);
  return login === 'none' && isPossible ? 'unknown' : login;
}

async function checkNpmLogin(
  login: NpmLogin,
  repository: Repository,
  step: PublishStep,
  tool: PackageManager,
  signal?: AbortSignal,
): Promise<MissingLogin[]> {
  if (login !== 'none' && login !== 'rejected') return [];
  const { env } = repository;
  const { url = 'the registry', version } = await npmSettings(repository, step, signal);
  const program = tool === 'berry' ? 'yarn' : tool;
  const cause =
    login === 'none'
      ? `${program} is not logged in to ${withoutCredentials(url)}`
      : `${withoutCredentials(url)} does not accept the login that ${program} has`;
  // Some registries answer `whoami` wrongly. pnpm tries to upload without a login, and Yarn 1 prompts for one.
  const isCertain =
    login === 'rejected'
      ? isNpmjs(url) && tool === 'npm'
      : tool === 'pnpm'
        ? isNpmjs(url)
        : tool !== 'yarn' || isCi(env);
  if (!hasIdToken(env)) {
    const inJob = 'Give the job a token, or an ID token for trusted publishing (on GitHub, "id-token: write").';
    return missing(isCertain, `${cause}.`, isCi(env) ? inJob : `Run ${tool === 'berry' ? 'yarn npm' : 'npm'} login.`);
  }
  const declared = textsOf(pathsAbove(repository, step.cwd, 'package.json'))
    .map((text) => new RegExp(`"packageManager"\\s*:\\s*"${program}@([\\d.]+)`).exec(text)?.[1])
    .find(Boolean);
  if (tool === 'yarn' || tool === 'bun' || (tool === 'berry' && isOlderThan(declared, '4.9.0')))
    return missing(
      isCertain,
      `${cause}, and ${tool === 'bun' ? 'Bun' : `Yarn ${declared ?? 1}`} has no trusted publishing.`,
      'Give the job a token, or publish with npm: "publishWith": { "npm": { "tool": "npm" } }.',
    );
  if ((tool === 'npm' || (tool === 'pnpm' && isOlderThan(declared, '11.0.0'))) && isOlderThan(version, '11.5.1'))
    return missing(
      isCertain || login === 'none',
      `${cause}, and trusted publishing needs npm 11.5.1 or later, not ${version}.`,
      'Run npm install --global npm@latest in the job, or give it a token.',
    );
  return [];
}

async function checkCargoLogin(
  repository: Repository,
  { command, registry, cwd }: PublishStep,
): Promise<MissingLogin[]> {
  const named = registry?.kind === 'cargo' ? registry.name : optionIn(command, 'registry');
  if (!named || ['token', 'config'].some((name) => optionIn(command, name))) return [];
  const { name, token, hasProvider } = await cargoRegistry(repository, cwd, named);
  if (token || hasProvider) return [];
  return name === CRATES_IO
    ? missing(true, 'Cargo has no token for crates.io.', 'Run cargo login, or set CARGO_REGISTRY_TOKEN.')
    : missing(
        true,
        `Cargo has no token for ${name}.`,
        `Run cargo login --registry ${name}, or set CARGO_REGISTRIES_${name.toUpperCase().replaceAll('-', '_')}_TOKEN.`,
      );
}

/** Outside CI, both tools ask for a password or find one in the keyring. An index other than PyPI may need none. */
async function checkPythonLogin(repository: Repository, { command, cwd, tool }: PublishStep): Promise<MissingLogin[]> {
  const { env } = repository;
  const target = await pythonTarget(repository, cwd, [command].flat());
  const mayBeTrusted =
    hasIdToken(env) || env.BUILDKITE || env.CIRCLECI || Object.keys(env).some((name) => name.endsWith('_ID_TOKEN'));
  const { uploadUrl } = target;
  if (!isCi(env) || target.login || target.mayHaveLogin || mayBeTrusted || !uploadUrl || uploadUrl.includes('@'))
    return [];
  return missing(
    isPyPi(target) && (tool === 'uv' || Boolean(env.GITHUB_ACTIONS ?? env.GITLAB_CI)),
    `${tool} has no login for ${uploadUrl}.`,
    `Set ${tool === 'uv' ? 'UV_PUBLISH_TOKEN' : 'TWINE_PASSWORD'}, or give the job an ID token for trusted publishing (on GitHub, "id-token: write").`,
  );
}
