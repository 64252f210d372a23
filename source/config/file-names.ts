// Where our config is kept.

export const CONFIG_FILE = '.releaserc.json';

/** For a project in which another tool would take the usual file for its own. */
export const SECOND_CONFIG_FILE = '.release-wizard.json';

export const OWN_KEY = 'release-wizard';
