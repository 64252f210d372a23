// What a job installs and builds before it releases, for each tool.
import { isNpmWorkspace, packageManager } from '../../addons/publish/settings/package-manager';
import type { FoundManifest } from '../../detectors/detector';
import type { Package, Project } from '../../project/project';
import { uniqueBy } from '../../support/collections';
import { ancestorsOf, joinPath } from '../../support/paths';

export interface Toolchain {
  /** The steps that install it on GitHub's runners. */
  actions?: object[];
  /** The commands that install it in Node's Debian image, where other forges' jobs run. */
  debian?: string[];
  /** Empty if publishing builds the package. */
  build: string[];
  /** The variable that holds its registry's token. Absent if release-wizard does not publish with it. */
  token?: string;
  /** The command that tells the tool of that variable. */
  login?: string;
  /** The forges on which it logs in by trusted publishing, and needs no token. */
  trusts?: ('github' | 'gitlab')[];
}

const apt = (packages: string): string => `apt-get update && apt-get install --yes ${packages}`;
const COREPACK = 'corepack enable';
const NPM: Omit<Toolchain, 'build'> = {
  token: 'NPM_TOKEN',
  login: 'npm config set //registry.npmjs.org/:_authToken "\\${NPM_TOKEN}"',
  trusts: ['github', 'gitlab'],
};

export const TOOLCHAINS = {
  npm: { ...NPM, build: ['npm ci', 'npm run build --if-present --workspaces --include-workspace-root'] },
  pnpm: {
    ...NPM,
    build: [
      COREPACK,
      'pnpm install --frozen-lockfile',
      'pnpm --recursive --include-workspace-root run --if-present build',
    ],
  },
  berry: {
    token: 'YARN_NPM_AUTH_TOKEN',
    trusts: NPM.trusts,
    build: [COREPACK, 'yarn install --immutable', 'yarn workspaces foreach --all --topological run build'],
  },
  // Yarn 1 fails on a workspace that has no such script.
  yarn: {
    ...NPM,
    trusts: [],
    build: ['yarn install --frozen-lockfile', 'npm run build --if-present --workspaces --include-workspace-root'],
  },
  bun: {
    ...NPM,
    trusts: [],
    build: [
      'npm install --global bun',
      'bun install --frozen-lockfile',
      'npm run build --if-present --workspaces --include-workspace-root',
    ],
  },
  Cargo: {
    debian: [apt('rustup'), 'rustup default stable'],
    build: [],
    token: 'CARGO_REGISTRY_TOKEN',
    trusts: ['github'],
  },
  Python: {
    actions: [{ uses: 'astral-sh/setup-uv@v7' }],
    debian: [apt('pipx'), 'PIPX_BIN_DIR=/usr/local/bin pipx install uv'],
    build: [],
    token: 'UV_PUBLISH_TOKEN',
    trusts: ['github', 'gitlab'],
  },
  Go: {
    actions: [{ uses: 'actions/setup-go@v6', with: { 'go-version': 'stable' } }],
    debian: [apt('golang-go')],
    build: ['go build ./...'],
  },
  Maven: { debian: [apt('default-jdk-headless maven')], build: ['mvn --batch-mode package'] },
  Gradle: { debian: [apt('default-jdk-headless')], build: ['./gradlew assemble'] },
} satisfies Record<string, Toolchain>;

export interface Build extends Toolchain {
  tool: string;
  /** The folder that its commands run in. */
  dir: string;
}

/** One for each workspace or lone package. `unknown` are the ecosystems that no build is known for. */
export async function buildsOf(
  project: Project,
  packages: readonly Package[],
): Promise<{ builds: Build[]; unknown: string[] }> {
  const manifests = packages.flatMap((pkg) => pkg.manifests.filter(({ isSecondary }) => !isSecondary));
  const builds: Build[] = [];
  const unknown = new Set<string>();
  for (const manifest of manifests) {
    const { ecosystem, workspace, dir, isPrivate } = manifest;
    const tool =
      ecosystem === 'npm'
        ? await packageManager(dir, project.files, (project.config.publishWith?.npm || {}).tool)
        : ecosystem;
    const known = (TOOLCHAINS as Record<string, Toolchain | undefined>)[tool];
    if (!known) unknown.add(ecosystem);
    else
      builds.push({
        ...known,
        ...adapted(project, manifest, known),
        tool,
        dir: workspace ?? dir,
        ...(isPrivate && { token: undefined }),
      });
  }
  // A workspace needs the token if one of its members does.
  const ordered = builds.toSorted((a, b) => Number(!a.token) - Number(!b.token));
  return {
    builds: uniqueBy(ordered, ({ tool, dir, build }) => `${tool} ${build.length > 0 ? dir : ''}`),
    unknown: [...unknown],
  };
}

/** Adapts the usual commands to a project with no lock file, no Gradle wrapper or no npm workspaces. */
function adapted(
  { files }: Project,
  { dir, workspace }: FoundManifest,
  { build }: Toolchain,
): Pick<Toolchain, 'build'> {
  const has = (...names: string[]): boolean =>
    ancestorsOf(dir).some((folder) => names.some((name) => files.isTracked(joinPath(folder, name))));
  const isLocked = has(
    'package-lock.json',
    'npm-shrinkwrap.json',
    'pnpm-lock.yaml',
    'yarn.lock',
    'bun.lock',
    'bun.lockb',
  );
  const edits: [applies: boolean, from: RegExp, to: string][] = [
    [!isLocked, /^npm ci$/, 'npm install --no-package-lock'],
    [!isLocked, / --(frozen-lockfile|immutable)$/, ''],
    [!isNpmWorkspace(files, workspace), / --workspaces --include-workspace-root$/, ''],
    [!has('gradlew'), /^\.\/gradlew/, 'gradle'],
  ];
  return {
    build: build.map((line) =>
      edits.reduce((text, [applies, from, to]) => (applies ? text.replace(from, to) : text), line),
    ),
  };
}
