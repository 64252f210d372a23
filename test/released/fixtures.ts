// Finds each release's fixtures. They are never changed: a release adds a folder of its own, and a line to releases.json.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import RELEASES from './releases.json';

export { RELEASES };

export const releasesSince = (first: string) => RELEASES.slice(RELEASES.indexOf(first));

/** Those of the first release are in no folder. */
export const fixtureOf = (release: string, name: string) =>
  readFileSync(join(import.meta.dirname, 'fixtures', release === RELEASES[0] ? '' : release, name), 'utf8');
