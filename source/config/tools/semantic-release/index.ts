import { CONFIG_FILE, OWN_KEY } from '../../file-names';
import { section, withEndings, type SharedPlace, type Tool } from '../tool';

const SCRIPTS = ['js', 'ts', 'mjs', 'cjs'];

/** Our config has the name of one of its files. */
const sharedName: SharedPlace = {
  file: CONFIG_FILE,
  mention: '',
  holds: async ({ [OWN_KEY]: own, ...data }) =>
    Object.keys(data).length > 0 && (own !== undefined || (await import('./shared-name')).isSemanticRelease(data)),
};

export const semanticRelease: Tool = {
  name: 'semantic-release',
  places: [
    section('package.json', 'release'),
    '.releaserc',
    sharedName,
    ...withEndings('.releaserc', ['yaml', 'yml', ...SCRIPTS]),
    '.config/releaserc',
    ...withEndings('.config/releaserc', ['json', 'yaml', 'yml', ...SCRIPTS]),
    ...withEndings('release.config', SCRIPTS),
  ],
  isLocal: true,
  refusesIfBroken: true,
  load: () => import('./translate'),
};
