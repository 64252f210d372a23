// The "changeTypes" key: which commits call for which bump, and where the notes list them.
import * as v from 'valibot';
import { LEVELS } from '../version/scheme';
import { parseSelector } from './change-selector';
import { key, text, validatedBy } from './values';

const selector = v.pipe(
  v.string(),
  validatedBy((written: string) =>
    parseSelector(written) ? undefined : 'a key must be a type, a type(scope) or a valid /regular expression/',
  ),
);

export const changeBump = v.picklist([...LEVELS, 'none']);

const rule = v.strictObject({
  bump: key('The bump that such a commit calls for.', changeBump),
  section: key(
    'Its heading in the notes, true for the usual one, or false to leave it out.',
    v.union([v.literal(false), v.literal(true), text]),
  ),
});

export const changeTypes = v.record(selector, v.union([changeBump, rule]));
