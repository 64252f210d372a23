// The keys of "changeTypes". Apart from the schema, so that a project with no config never loads the validator.

import { slashedRegExp } from '../support/text';

/** What a key of "changeTypes" selects. `type` may be `*`, and `scope` a glob. */
export type ChangeSelector = { subject: RegExp } | { type: string; scope?: string };

/** Reads `deps`, `docs(README)` or `/^hotfix/i`. Undefined if it is none of these. */
export function parseSelector(written: string): ChangeSelector | undefined {
  const subject = slashedRegExp(written);
  if (subject) return { subject };
  const [, type, scope] = /^([\p{L}\d_-]+|\*)(?:\((.+)\))?$/u.exec(written) ?? [];
  return type === undefined ? undefined : { type: type.toLowerCase(), scope };
}
