// Small changes to the choices, and questions about them.
import { isDeepStrictEqual } from 'node:util';
import type { Choices, ReleaseContext, Remembered } from '../plan/context';
import { releasesOfBumps } from '../plan/plan-release';
import type { NextRelease } from '../plan/releases';
import { ProblemError } from '../support/problem';

export type { Remembered };
export { problemKey } from '../operations/release-steps';

export function toggled<T>(items: readonly T[] = [], item: T): T[] {
  return items.includes(item) ? items.filter((other) => other !== item) : [...items, item];
}

/** Undefined takes the key out. */
export function withKey<V>(record: Readonly<Record<string, V>> = {}, key: string, value?: V): Record<string, V> {
  const others = Object.entries(record).filter(([other]) => other !== key);
  return Object.fromEntries(value === undefined ? others : [...others, [key, value]]);
}

export function isRemembered({ remembered = [] }: Choices, { kind, id }: Remembered): boolean {
  return remembered.some((other) => other.kind === kind && other.id === id);
}

export function withRemembered(choices: Choices, choice: Remembered, isAlways: boolean): Partial<Choices> {
  const others = choices.remembered?.filter(({ kind, id }) => kind !== choice.kind || id !== choice.id) ?? [];
  return { remembered: isAlways ? [...others, choice] : others };
}

/** The value without empty lists and objects. */
function pruned(value: unknown): unknown {
  if (Array.isArray(value)) return value.length > 0 ? value : undefined;
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).flatMap(([key, own]) =>
    pruned(own) === undefined ? [] : [[key, pruned(own)]],
  );
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** The keys of the choices that differ from the defaults. */
export function changedChoices(choices: Choices, defaults: Choices): (keyof Choices)[] {
  const valueOf = (own: unknown): unknown => (own === false ? undefined : pruned(own));
  return (Object.keys(choices) as (keyof Choices)[]).filter(
    (key) => !isDeepStrictEqual(valueOf(choices[key]), valueOf(defaults[key])),
  );
}

/** Whether quitting would lose more than the bump or label of a single package. */
export function hasEdits(choices: Choices, defaults: Choices): boolean {
  const isOneBump = Object.keys({ ...choices.bumps, ...defaults.bumps }).length <= 1;
  return changedChoices(choices, defaults).some((key) => !(isOneBump && (key === 'bumps' || key === 'preid')));
}

/** After reading again, what the user has chosen stays, and the rest follows the new defaults. */
export function carriedOver(choices: Choices, before: Choices, defaults: Choices, names: readonly string[]): Choices {
  const own = Object.fromEntries(changedChoices(choices, before).map((key) => [key, choices[key]]));
  const all: Choices = { ...defaults, ...own };
  return { ...all, bumps: Object.fromEntries(Object.entries(all.bumps).filter(([name]) => names.includes(name))) };
}

/** What these bumps release, dependents included. Nothing if one is invalid, which planning reports. */
export function releasesFor(context: ReleaseContext, bumps: Choices['bumps']): NextRelease[] {
  try {
    return releasesOfBumps(context)(bumps);
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    return [];
  }
}

/** The item after or before the one at `index`, wrapping around. From -1, that is the first or the last. */
export function cycled<T>(items: readonly T[], index: number, direction: 1 | -1): T | undefined {
  return items.at(index === -1 ? Math.min(direction, 0) : (index + direction) % items.length);
}
