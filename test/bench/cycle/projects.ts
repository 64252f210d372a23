// A project for each publishing tool, and how to see that a version of it has arrived.
import { execFileSync } from 'node:child_process';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { json, type Files } from '../../support/sandbox';

export interface Site {
  /** The cycle's name: its owner on Gitea, and the start of its packages' names. */
  owner: string;
  /** The second requires the first. Each is in a folder of its name, unless it is the only one. */
  names: string[];
  /** As a job reaches them: through the gateways. */
  gitea: { url: string; token: string };
  npm: { url: string; token: string };
}

export interface Tool {
  /** Where the tool comes from, if that is npm. */
  npmPackage?: string;
  files(site: Site): Files;
  /** The job's own files, such as logins. */
  home?(site: Site): Files;
  env?(site: Site): Record<string, string>;
  config?(site: Site): object;
  /** Writes the lock file. */
  lock?: string;
  isPublished(site: Site, name: string, version: string): Promise<boolean>;
}

export const dirOf = ({ names }: Site, name: string) => (names.length > 1 ? `${name}/` : '');
const textAt = async (url: string) => (await fetch(url)).text();

function javascript(range: string, rest: (site: Site) => Files = () => ({})): Tool {
  return {
    files: (site) => ({
      'package.json': json({ private: true, workspaces: site.names }),
      ...Object.fromEntries(
        site.names.map((name, index) => [
          `${dirOf(site, name)}package.json`,
          json({
            name,
            version: '1.0.0',
            main: 'dist/index.js',
            files: ['dist'],
            scripts: { build: 'mkdir -p dist && cp feature.txt dist/index.js' },
            ...(index > 0 && { dependencies: { [site.names[0]]: range } }),
          }),
        ]),
      ),
      ...rest(site),
    }),
    home: ({ npm }) => ({
      '.npmrc': `registry=${npm.url}/\n${npm.url.replace('http:', '')}/:_authToken=${npm.token}\nupdate-notifier=false\naudit=false\nfetch-retries=1\nfetch-retry-mintimeout=200\n`,
      '.yarnrc.yml': `npmRegistryServer: "${npm.url}"\nnpmAuthToken: "${npm.token}"\nunsafeHttpWhitelist: [127.0.0.1]\nenableTelemetry: false\n`,
    }),
    async isPublished({ npm }, name, version) {
      const answer = await fetch(`${npm.url}/${name}/-/${name}-${version}.tgz`);
      const input = Buffer.from(await answer.arrayBuffer());
      return answer.ok && execFileSync('tar', ['-tz'], { input, encoding: 'utf8' }).includes('dist/index.js');
    },
  };
}

const crates = ({ gitea, owner }: Site) => `${gitea.url}/api/packages/${owner}/cargo/`;
const pypi = ({ gitea, owner }: Site) => `${gitea.url}/api/packages/${owner}/pypi`;

/** By their names among the toolchains of `init --ci`. */
export const TOOLS: Record<string, Tool> = {
  npm: { ...javascript('^1.0.0'), lock: 'npm install --package-lock-only' },
  pnpm: {
    ...javascript('workspace:^', ({ names }) =>
      names.length > 1 ? { 'pnpm-workspace.yaml': json({ packages: names }) } : {},
    ),
    npmPackage: 'pnpm@10',
    lock: 'pnpm install --lockfile-only',
  },
  berry: {
    ...javascript('workspace:^', () => ({ 'yarn.lock': '' })),
    npmPackage: '@yarnpkg/cli-dist@4',
    lock: 'yarn install --no-immutable',
  },
  Cargo: {
    files: (site) => ({
      'Cargo.toml': `[workspace]\nresolver = "2"\nmembers = ${JSON.stringify(site.names)}\n`,
      ...Object.fromEntries(
        site.names.flatMap((name, index) => {
          const [first] = site.names;
          const requires =
            index > 0 ? `${first} = { path = "../${first}", version = "1.0.0", registry = "gitea" }\n` : '';
          const manifest = `[package]\nname = "${name}"\nversion = "1.0.0"\nedition = "2021"\ndescription = "A part"\nlicense = "MIT"\npublish = ["gitea"]\n\n[dependencies]\n${requires}`;
          return [
            [`${dirOf(site, name)}Cargo.toml`, manifest],
            [`${dirOf(site, name)}src/lib.rs`, ''],
          ];
        }),
      ),
    }),
    home: (site) => ({
      '.cargo/config.toml': `[registry]\ndefault = "gitea"\n[registries.gitea]\nindex = "sparse+${crates(site)}"\n`,
    }),
    env: ({ gitea }) => ({
      RUSTUP_HOME: process.env.RUSTUP_HOME ?? join(homedir(), '.rustup'),
      CARGO_REGISTRIES_GITEA_TOKEN: `Bearer ${gitea.token}`,
    }),
    lock: 'cargo generate-lockfile --offline',
    isPublished: async (site, name, version) =>
      (await textAt(`${crates(site)}se/ed/${name}`)).includes(`"vers":"${version}"`),
  },
  Python: {
    files: (site) => ({
      'pyproject.toml': `[tool.uv.workspace]\nmembers = ${JSON.stringify(site.names)}\n`,
      ...Object.fromEntries(
        site.names.flatMap((name) => [
          [
            `${dirOf(site, name)}pyproject.toml`,
            `[project]\nname = "${name}"\nversion = "1.0.0"\n\n[build-system]\nrequires = ["uv_build"]\nbuild-backend = "uv_build"\n`,
          ],
          [`${dirOf(site, name)}src/${name.replace('-', '_')}/__init__.py`, ''],
        ]),
      ),
    }),
    env: (site) => ({
      UV_PUBLISH_USERNAME: 'tester',
      UV_PUBLISH_PASSWORD: site.gitea.token,
      UV_DEFAULT_INDEX: `${pypi(site)}/simple/`,
      UV_PYTHON_DOWNLOADS: 'never',
    }),
    config: (site) => ({
      publishWith: { python: { repository: { uploadUrl: pypi(site), indexUrl: `${pypi(site)}/simple/` } } },
    }),
    async isPublished(site, name, version) {
      const page = await textAt(`${pypi(site)}/simple/${name}/`);
      return [`-${version}.tar.gz`, `-${version}-py3-none-any.whl`].every((end) => page.includes(end));
    },
  },
};
