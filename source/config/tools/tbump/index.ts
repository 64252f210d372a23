import { section, type Tool } from '../tool';

export const tbump: Tool = {
  name: 'tbump',
  places: ['tbump.toml', section('pyproject.toml', 'tool', 'tbump')],
  isLocal: true,
  load: () => import('./translate'),
};
