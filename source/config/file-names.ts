// Where our config is kept, and semantic-release's, one of whose files has the same name.

export const CONFIG_FILE = '.releaserc.json';

export const OWN_KEY = 'release-wizard';

export const SEMANTIC_RELEASE_FILES = [
  ...['', '.yaml', '.yml', '.js', '.cjs', '.mjs', '.ts'].map((ending) => `.releaserc${ending}`),
  ...['js', 'cjs', 'mjs', 'ts'].map((ending) => `release.config.${ending}`),
];
