// Which tool a JavaScript project uses.
import { tmpdir } from 'node:os';
import type { ProjectFiles } from '../../../files/project-files';
import type { PackageManager } from '../../../plan/step';
import type { Project } from '../../../project/project';
import { memoized } from '../../../support/collections';
import { ancestorsOf, joinPath } from '../../../support/paths';
import { isInstalled } from '../../../support/programs';
import { runCommand } from '../../../support/run-command';

const VERSION_TIMEOUT_MS = 30_000;

const LOCKS = {
  'pnpm-lock.yaml': 'pnpm',
  'pnpm-workspace.yaml': 'pnpm',
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
  'yarn.lock': 'yarn',
  'package-lock.json': 'npm',
};

export async function packageManager(
  dir: string,
  files: ProjectFiles,
  configured?: PackageManager,
): Promise<PackageManager> {
  if (configured && configured !== 'yarn') return configured;
  for (const folder of ancestorsOf(dir)) {
    const declared = (await files.document(joinPath(folder, 'package.json'), 'json'))?.root.get('packageManager').value;
    const named =
      declared?.split('@')[0] ?? Object.entries(LOCKS).find(([lock]) => files.isTracked(joinPath(folder, lock)))?.[1];
    if (named === 'npm' || named === 'pnpm' || named === 'bun') return configured ?? named;
    if (named !== 'yarn') continue;
    const isBerry =
      files.isTracked(joinPath(folder, '.yarnrc.yml')) ||
      /@(?!1\.)/.test(declared ?? '') ||
      /^__metadata:/m.test(files.peek(joinPath(folder, 'yarn.lock')));
    return isBerry ? 'berry' : 'yarn';
  }
  return configured ?? 'npm';
}

/** From version 11 on, pnpm publishes by itself and has settings of its own. Before that, it ran npm. */
export async function isNativePnpm({ files, repository }: Project, dir: string): Promise<boolean> {
  const declared = ancestorsOf(dir)
    .map((folder) => /"packageManager"\s*:\s*"pnpm@(\d+)/.exec(files.peek(joinPath(folder, 'package.json')))?.[1])
    .find(Boolean);
  return parseInt(declared ?? (await installedPnpm(repository.env))) >= 11;
}

/** It is asked outside the repository, where it runs none of the repository's code. */
const installedPnpm = memoized(async (env: NodeJS.ProcessEnv): Promise<string> => {
  if (!isInstalled('pnpm', tmpdir(), env)) return '';
  const { stdout } = await runCommand(
    { root: tmpdir(), env },
    { command: ['pnpm', '--version'], cwd: '', env: { COREPACK_ENABLE_NETWORK: '0' } },
    { what: 'pnpm --version', mayFail: true, timeoutMs: VERSION_TIMEOUT_MS },
  );
  return stdout.toString();
});

/** Whether the package.json in this folder has "workspaces". npm does not read pnpm-workspace.yaml. */
export function isNpmWorkspace(files: ProjectFiles, dir: string | undefined): boolean {
  return dir !== undefined && files.peek(joinPath(dir, 'package.json')).includes('"workspaces"');
}
