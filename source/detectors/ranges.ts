// The range syntax that most ecosystems share: bounds such as `>=1.2`, and alternatives between `||`.
import { replaceSpans, type Span } from '../formats/span';
import { compareNumbers } from '../version/parts';
import type { Scheme, Version } from '../version/scheme';

export interface Bound extends Span {
  operator: string;
  /** The version, which the span covers. It may end in a wildcard. */
  text: string;
  numbers: number[];
  /** What follows the numbers: `-rc.1`, `.*`. */
  rest: string;
}

const BOUND = /(?<![\w.@-])(===?|~[=>]?|\^|[<>!]=?)?\s*v?((\d+(?:\.\d+)*)([\w.*+!-]*))/dg;
const OR = /\s*\|\|?\s*|\s+or\s+/g;
const WILDCARD = /^(\.[xX*])+$/;

export function boundsOf(range: string): Bound[] {
  return [...range.matchAll(BOUND)].map(
    ({ 1: operator = '', 2: text = '', 3: numbers = '', 4: rest = '', indices }) => {
      const [start = 0, end = 0] = indices?.[2] ?? [];
      return { operator, text, numbers: numbers.split('.').map(Number), rest, start, end };
    },
  );
}

const isUpper = ({ operator }: Bound): boolean => operator === '<';
const isLower = ({ operator }: Bound): boolean => !/^(<|>$|!)/.test(operator);

/**
 * Whether a range is deliberately wide, like `>=1.2` or `^1 || ^2`, unlike `^1.2.0`, which just names the version of
 * the day.
 */
export function isWide(range: string): boolean {
  const bounds = boundsOf(range);
  return bounds.length !== 1 || /^[<>!]/.test(bounds[0]?.operator ?? '');
}

/** The lowest version after all that start with the first `length` numbers. */
function after(numbers: readonly number[], length: number): number[] {
  return Array.from({ length }, (_, index) => (numbers[index] ?? 0) + (index === length - 1 ? 1 : 0));
}

/** How many numbers of an upper bound count: one in `<2.0.0`, two in `<0.4`. */
const depthOf = ({ numbers }: Bound): number => Math.max(1, numbers.findLastIndex(Boolean) + 1);

function movedBound(bound: Bound, version: string): string {
  const [own] = boundsOf(version);
  if (!own) return bound.text;
  const { numbers, rest } = bound;
  if (isUpper(bound)) {
    // From 1.0 on, a range that ended at the next 0.x ends at the next major version.
    const next = after(own.numbers, numbers[0] === 0 && own.numbers[0] !== 0 ? 1 : depthOf(bound));
    return numbers.map((_, index) => next[index] ?? 0).join('.') + rest;
  }
  if (!isLower(bound)) return bound.text;
  const isWildcard = WILDCARD.test(rest);
  const isShortened = own.rest === '' && (isWildcard || (rest === '' && numbers.length < 3));
  return isShortened ? own.numbers.slice(0, numbers.length).join('.') + rest : version;
}

/**
 * The ways to write a range for a new version, the best first. `>=1.2,<2` becomes `>=2.0,<3`, the wider `>=1.2,<4`
 * becomes `>=1.2,<5`, and `^1 || ^2` gains `|| ^3`.
 */
export function rangesFor(range: string, version: string): string[] {
  const or = [...range.matchAll(OR)].at(-1);
  if (or) {
    const cut = or.index + or[0].length;
    const last = range.slice(cut);
    const kept = namesPrerelease(last) ? range.slice(0, cut) : range + or[0];
    return rangesFor(last, version).map((moved) => kept + moved);
  }
  if (/^[*xX]?$/.test(range)) return [`>=${version}`, `^${version}`];
  // `1.0.0 - 1.9.0`, and NuGet's `[1.0,2.0)`.
  if (/\s-\s|^[[(].*,/.test(range)) return [];
  const bounds = boundsOf(range);
  const moving = (some: readonly Bound[]): string =>
    replaceSpans(
      range,
      some.map((bound) => ({ ...bound, text: movedBound(bound, version) })),
    );
  const [lower, upper] = [bounds.find(isLower), bounds.find(isUpper)];
  const spansSeveral = lower && upper && (upper.numbers[0] ?? 0) > (lower.numbers[0] ?? 0) + 1;
  if (upper && (!lower || spansSeveral)) return [moving([upper]), moving(bounds)];
  // `1.x` cannot hold a pre-release.
  const isWildcard = lower?.operator === '' && bounds.length === 1 && WILDCARD.test(lower.rest);
  if (isWildcard && namesPrerelease(version)) return [`${lower.numbers.length > 1 ? '~' : '^'}${version}`];
  return [moving(bounds.filter(isLower)), moving(bounds)];
}

/** Whether a lower bound is a pre-release. `-0` is only a way to let pre-releases in. */
export function namesPrerelease(range: string): boolean {
  return boundsOf(range).some((bound) => isLower(bound) && !/^(-0|\+.*|(\.[xX*])*)$/.test(bound.rest));
}

interface Dialect {
  scheme: Scheme;
  /** `~1.2` means `~> 1.2`, as in Composer, instead of `1.2.*`. */
  hasLooseTilde?: boolean;
}

/** For the ecosystems in which a pre-release between the bounds is like any version: Bundler, mix, Composer and Poetry. */
export function satisfiesIn({ scheme, hasLooseTilde }: Dialect): (version: string, range: string) => boolean {
  const meets = (version: Version, bound: Bound): boolean => {
    const { operator, numbers, rest } = bound;
    const startsWith = (length: number): boolean =>
      numbers.slice(0, Math.max(1, length)).every((number, index) => number === (version.release[index] ?? 0));
    if (WILDCARD.test(rest) && /^(!?=*)$/.test(operator)) return startsWith(numbers.length) !== (operator === '!=');
    const limit = scheme.parse(bound.text) ?? { text: bound.text, release: numbers };
    const order = scheme.compare(version, limit);
    if (operator === '^') return order >= 0 && startsWith(numbers.findIndex(Boolean) + 1 || numbers.length);
    if (operator === '~' && !hasLooseTilde) return order >= 0 && startsWith(Math.min(2, numbers.length));
    if (operator.startsWith('~')) return order >= 0 && startsWith(numbers.length - 1);
    // To most tools, 2.0.0-rc.1 is not below 2.
    if (operator === '<') return order < 0 && (rest !== '' || compareNumbers(version.release, numbers) < 0);
    return { '<=': order <= 0, '>': order > 0, '>=': order >= 0, '!=': order !== 0 }[operator] ?? order === 0;
  };
  return (text, range) => {
    const version = scheme.parse(text);
    return range.split(OR).some((alternative) => {
      const bounds = boundsOf(alternative.replace(/^(\S+)\s+-\s+/, '>=$1 <='));
      return !version || bounds.every((bound) => meets(version, bound));
    });
  };
}
