// Commitizen for Python. The npm package of that name only writes commit messages.
import { section, type Tool } from '../tool';

export const commitizen: Tool = {
  name: 'commitizen',
  places: [
    ...['toml', 'json', 'yaml'].flatMap((ending) => [`.cz.${ending}`, `cz.${ending}`]),
    section('pyproject.toml', 'tool', 'commitizen'),
  ],
  isLocal: true,
  hasOtherUses: true,
  load: () => import('./translate'),
};
