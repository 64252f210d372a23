import type { Project } from '../../project/project';
import { ancestorsOf, joinPath } from '../../support/paths';
import { isInstalled } from '../../support/programs';
import { withoutCredentials } from '../../support/secrets';
import { styles } from '../../version/styles';
import { option, type Publisher } from './publisher';
import { isPyPi, pythonTarget, WELL_KNOWN } from './settings/python';

export const python: Publisher = {
  key: 'python',
  manifests: /^(pyproject\.toml|setup\.py|setup\.cfg)$/,
  takesTagVersion: true,
  takesStamps: true,
  async registryOf({ dir }, project) {
    const { repository, args = [] } = project.config.publishWith?.python || {};
    if (typeof repository === 'object' && repository.indexUrl) return { kind: 'python', indexUrl: repository.indexUrl };
    const target = await pythonTarget(project.repository, dir, [...uploadCommand(dir, project), ...args]);
    const { indexUrl } = target;
    return indexUrl
      ? { kind: 'python', indexUrl: withoutCredentials(indexUrl), isInferred: !isPyPi(target) }
      : undefined;
  },
  plan({ name, dir }, { version }, { project }, args) {
    const command = [...uploadCommand(dir, project), ...args];
    const tool = command[0] === 'uv' ? 'uv' : 'twine';
    const build = tool === 'uv' ? ['uv', 'build', '--out-dir'] : ['pyproject-build', '--outdir'];
    return Promise.resolve({
      package: name,
      version: styles.pep440(version),
      tool,
      build,
      command,
      packing: { command: build, upload: {} },
      needsTerminal: true,
      prebuilt: [],
      // Hatchling packs all that git does not ignore. Other backends pack the modules.
      packs: project.files.peek(joinPath(dir, 'pyproject.toml')).includes('hatchling.build')
        ? ['**', '!dist/**']
        : ['*/**/*.py', '!{.*,build,venv,tests,docs,scripts}/**'],
    });
  },
};

function uploadCommand(dir: string, { config, files, repository }: Project): string[] {
  const settings = config.publishWith?.python || {};
  const isLocked = ancestorsOf(dir).some((folder) => files.isTracked(joinPath(folder, 'uv.lock')));
  const tool = settings.tool ?? (isLocked || isInstalled('uv', repository.root, repository.env) ? 'uv' : 'twine');
  const chosen = settings.repository;
  const named = typeof chosen === 'string' ? chosen : undefined;
  const urls = typeof chosen === 'string' ? WELL_KNOWN.get(chosen) : chosen;
  if (tool === 'uv')
    return ['uv', 'publish', ...(urls ? option('publish-url', urls.uploadUrl) : option('index', named))];
  // By its name, twine finds a repository's password in .pypirc.
  return ['twine', 'upload', ...(named ? option('repository', named) : option('repository-url', urls?.uploadUrl))];
}
