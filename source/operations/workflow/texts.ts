// The workflow of each forge, as YAML.
import { stringify } from 'yaml';
import { unique } from '../../support/collections';
import { singleQuoted } from '../../support/text';
import type { Build } from './toolchains';

export type CiForge = 'github' | 'gitlab' | 'gitea' | 'forgejo';

export interface Job {
  forge: CiForge;
  /** Names or globs. */
  branches: string[];
  builds: Build[];
  /** The action's inputs, which are named after the flags. */
  inputs: Record<string, string | true>;
  /** What the config needs of the job's token, beyond a release. */
  permissions: Record<string, 'read' | 'write'>;
  /** Where release-wizard comes from. */
  source: { url: string; ref: string };
}

const IMAGE = 'node:24-trixie';

const yaml = (value: object): string =>
  stringify(value, { lineWidth: 0, singleQuote: true, aliasDuplicateObjects: false });
const quoted = (word: string): string => (/^[\w@:/.+-]+$/.test(word) ? word : singleQuoted(word));

/** The builds whose registry needs a stored token. */
export function needingTokens({ forge, builds, inputs }: Job): (Build & { token: string })[] {
  const isTrusted = ({ trusts = [] }: Build): boolean => trusts.some((trusted) => trusted === forge);
  return builds.flatMap((build) =>
    inputs.publish && build.token && !isTrusted(build) ? { ...build, token: build.token } : [],
  );
}

/** The builds that log in by trusted publishing. */
export function trusting({ forge, builds, inputs }: Job): Build[] {
  return builds.filter(
    ({ token, trusts = [] }) => inputs.publish && token && trusts.some((trusted) => trusted === forge),
  );
}

const loginsOf = (job: Job): string[] => unique(needingTokens(job).flatMap(({ login }) => login ?? []));
const installsOf = ({ builds }: Job): string[] => unique(builds.flatMap(({ debian = [] }) => debian));

/** For GitHub, Gitea and Forgejo. Their runners differ, so on the last two the job names an image. */
export function actionsWorkflow(job: Job): string {
  const { forge, branches, builds, inputs, source } = job;
  const isGitHub = forge === 'github';
  const setup = isGitHub
    ? [
        { uses: 'actions/setup-node@v6', with: { 'node-version': 24 } },
        ...unique(builds.flatMap(({ actions = [] }) => actions)),
      ]
    : installsOf(job).map((run) => ({ run }));
  const hasCrates = trusting(job).some(({ tool }) => tool === 'Cargo');
  const env = {
    ...Object.fromEntries(needingTokens(job).map(({ token }) => [token, `\${{ secrets.${token} }}`])),
    ...(hasCrates && { CARGO_REGISTRY_TOKEN: '${{ steps.crates.outputs.token }}' }),
  };
  const steps = [
    { uses: `actions/checkout@${isGitHub ? 'v7' : 'v4'}`, with: { 'fetch-depth': 0 } },
    ...setup,
    ...builds.flatMap(({ build, dir }) => build.map((run) => ({ run, ...(dir && { 'working-directory': dir }) }))),
    ...loginsOf(job).map((run) => ({ run })),
    ...(hasCrates ? [{ uses: 'rust-lang/crates-io-auth-action@v1', id: 'crates' }] : []),
    {
      uses: `${isGitHub ? new URL(source.url).pathname.slice(1) : source.url}@${source.ref}`,
      ...(Object.keys(inputs).length > 0 && { with: inputs }),
      ...(Object.keys(env).length > 0 && { env }),
    },
  ];
  const permissions = {
    contents: 'write',
    ...(inputs['pull-request'] && { 'pull-requests': 'write' }),
    ...(trusting(job).length > 0 && { 'id-token': 'write' }),
    ...job.permissions,
  };
  const runner = {
    'runs-on': forge === 'forgejo' ? 'docker' : 'ubuntu-latest',
    ...(!isGitHub && { container: { image: IMAGE } }),
  };
  return yaml({
    name: 'release',
    on: { push: { branches } },
    ...(isGitHub ? { concurrency: 'release' } : { concurrency: { group: 'release', 'cancel-in-progress': false } }),
    ...(forge !== 'forgejo' && { permissions }),
    jobs: { release: { ...runner, steps } },
  });
}

export const GITLAB_JOB = 'release-wizard';

export function gitLabJob(job: Job, stage: string): string {
  const { branches, builds, inputs, source } = job;
  const trusted = trusting(job);
  const idTokens = {
    ...(trusted.some(({ tool }) => tool !== 'Python') && {
      NPM_ID_TOKEN: { aud: 'npm:registry.npmjs.org' },
      SIGSTORE_ID_TOKEN: { aud: 'sigstore' },
    }),
    ...(trusted.some(({ tool }) => tool === 'Python') && { PYPI_ID_TOKEN: { aud: 'pypi' } }),
  };
  const flags = Object.entries(inputs).map(
    ([name, value]) => `--${name === 'working-directory' ? 'cwd' : name}${value === true ? '' : ` ${quoted(value)}`}`,
  );
  const pattern = (glob: string): string => glob.replace(/[^\w*-]/g, '\\$&').replace(/\*+/g, '.*');
  const home = '/tmp/release-wizard';
  return yaml({
    [GITLAB_JOB]: {
      stage,
      image: IMAGE,
      resource_group: 'release',
      variables: { GIT_DEPTH: 0 },
      ...(trusted.length > 0 && { id_tokens: idTokens }),
      rules: branches.map((name) => ({
        if: `$CI_COMMIT_BRANCH ${name.includes('*') ? `=~ /^${pattern(name)}$/` : `== ${JSON.stringify(name)}`}`,
      })),
      // Overrides the file's default before_script, which was written for another image.
      before_script: [],
      script: [
        `git clone --quiet ${quoted(source.url)} ${home}`,
        `git -C ${home} checkout --quiet ${quoted(source.ref)}`,
        `npm run build --prefix ${home}`,
        ...installsOf(job),
        ...builds.flatMap(({ build, dir }) => build.map((line) => (dir ? `(cd ${quoted(dir)} && ${line})` : line))),
        ...loginsOf(job),
        [`node ${home}/dist/cli.js --yes`, ...flags].join(' '),
      ],
    },
  });
}
