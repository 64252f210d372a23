import { section, type Tool } from '../tool';

export const bumpversion: Tool = {
  name: 'bumpversion',
  places: [
    '.bumpversion.cfg',
    '.bumpversion.toml',
    section('setup.cfg', 'bumpversion'),
    section('pyproject.toml', 'tool', 'bumpversion'),
  ],
  isLocal: true,
  load: () => import('./translate'),
};
