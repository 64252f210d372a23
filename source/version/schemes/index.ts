import type { Scheme } from '../scheme';
import { gem } from './gem';
import { maven, spring } from './maven';
import { pep440 } from './pep440';
import { r } from './r';
import { semver } from './semver';

export const schemes = { semver, pep440, maven, spring, gem, r } satisfies Record<string, Scheme>;

export type SchemeName = keyof typeof schemes;
export const SCHEME_NAMES = Object.keys(schemes) as SchemeName[];
