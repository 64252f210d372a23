// Applies the config's "changeTypes" to a commit.
import { parseSelector, type ChangeSelector } from '../config/change-selector';
import type { Config } from '../config/schema';
import { isDefined } from '../support/collections';
import { escapeRegExp } from '../support/text';
import type { Level } from '../version/scheme';

/** The part of the config that says how commits are read. */
export type ChangeRules = Pick<Config, 'defaultBump' | 'changeTypes' | 'learn' | 'defaultSection' | 'bodyEntries'>;

export interface TypeRule {
  bump?: Level | 'none';
  section?: string | boolean;
  /** A key names the commit's type, which makes a word such as `deps` a type. */
  isByType?: boolean;
}

interface Subject {
  subject: string;
  /** The type as it was written, and the one that it is an alias of. */
  types: readonly string[];
  scope?: string;
}

/** Finds the rule for a commit. The bump and the section each come from the most specific key that gives one. */
export function ruleFinder({ changeTypes = {} }: ChangeRules): (header: Subject) => TypeRule | undefined {
  const rules = Object.entries(changeTypes)
    .flatMap(([written, value]) => {
      const selector = parseSelector(written);
      const rule: TypeRule = typeof value === 'string' ? { bump: value } : value;
      return selector ? [{ selector, ...rule }] : [];
    })
    .sort((a, b) => specificity(b.selector) - specificity(a.selector));
  return (header) => {
    const matching = rules.filter(({ selector }) => selects(selector, header));
    if (matching.length === 0) return undefined;
    return {
      bump: matching.map(({ bump }) => bump).find(isDefined),
      section: matching.map(({ section }) => section).find(isDefined),
      isByType: matching.some(({ selector }) => 'type' in selector),
    };
  };
}

/** From high to low: `/pattern/`, `docs(README)`, `*(README)`, `docs(api-*)`, `*(api-*)`, `docs`, `*`. */
function specificity(selector: ChangeSelector): number {
  if ('subject' in selector) return 6;
  const ofScope = selector.scope === undefined ? 0 : /[*?{]/.test(selector.scope) ? 2 : 4;
  return ofScope + (selector.type === '*' ? 0 : 1);
}

function selects(selector: ChangeSelector, { subject, types, scope }: Subject): boolean {
  if ('subject' in selector) return selector.subject.test(subject);
  if (selector.type === '*' ? types.length === 0 : !types.includes(selector.type)) return false;
  return selector.scope === undefined || (scope !== undefined && scopePattern(selector.scope).test(scope));
}

/** A scope is no path, so `*` also matches a slash, as in `@yard/mast`. */
function scopePattern(glob: string): RegExp {
  const source = glob.replace(/\{([^{}]*)\}|\*+|./gs, (token, choices?: string) => {
    if (choices !== undefined) return `(?:${choices.split(',').map(escapeRegExp).join('|')})`;
    return token.startsWith('*') ? '.*' : token === '?' ? '.' : escapeRegExp(token);
  });
  return new RegExp(`^${source}$`, 'i');
}
