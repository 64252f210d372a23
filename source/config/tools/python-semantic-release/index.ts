import { section, type Tool } from '../tool';

export const pythonSemanticRelease: Tool = {
  name: 'python-semantic-release',
  places: [
    section('pyproject.toml', 'tool', 'semantic_release'),
    section('setup.cfg', 'semantic_release'),
    'releaserc.toml',
    '.releaserc.toml',
  ],
  isLocal: true,
  load: () => import('./translate'),
};
