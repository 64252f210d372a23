// The lines and manifests that hold the version, but are bumped only if the user chooses to ("takes them in").
import { replaceSpans, type Span } from '../formats/span';
import type { Conventions, Project, Site } from '../project/project';
import { groupBy } from '../support/collections';
import { fill, type Placeholders } from '../support/placeholders';
import type { FileEdit } from './step';

export interface LeftAlone {
  /** Names it in `Choices.takenIn`, by the line's text: its number may change with a pull. */
  key: string;
  path: string;
  /** Absent for a manifest. */
  line?: number;
  sites: Site[];
}

export function lineAround(text: string, { start, end }: Span): Span {
  const rest = /[\r\n]|$/g;
  rest.lastIndex = end;
  return { start: text.lastIndexOf('\n', start) + 1, end: rest.exec(text)?.index ?? end };
}

/** One for each line, even if it has the version twice. */
export function leftAloneIn({ files }: Project, { leftAlone = [] }: Conventions): LeftAlone[] {
  const seen = new Map<string, number>();
  return [...groupBy(leftAlone, ({ path, line }) => `${path}:${line}`).values()].flatMap((places) => {
    const [{ path, line }] = places;
    const sites = places.flatMap((place) => place.sites ?? []);
    if (!sites[0]) return [];
    const text = files.readAny(path)?.text ?? '';
    const { start, end } = lineAround(text, sites[0]);
    const name = line === undefined ? path : `${path}\n${text.slice(start, end)}`;
    return { key: `${name}\n${seen.set(name, (seen.get(name) ?? 0) + 1).get(name)}`, path, line, sites };
  });
}

export function withTakenIn(conventions: Conventions, taken: readonly LeftAlone[]): Conventions {
  if (taken.length === 0) return conventions;
  const isLeft = (place: { path: string; line?: number }): boolean =>
    !taken.some(({ path, line }) => path === place.path && line === place.line);
  const sites = taken.flatMap((place) => place.sites).map((site) => ({ ...site, reason: 'taken in by hand' }));
  return {
    ...conventions,
    sites: [...conventions.sites, ...sites],
    leftAlone: conventions.leftAlone?.filter(isLeft),
    leftBehind: conventions.leftBehind?.filter(({ path }) => isLeft({ path })),
  };
}

/** The edit that bumping just this place would make, for the preview. */
export function editOfPlace({ files }: Project, { sites }: LeftAlone, values: Placeholders): FileEdit {
  const path = sites[0]?.path ?? '';
  const { text = '', encoding = 'utf-8' } = files.readAny(path) ?? {};
  const own = sites
    .filter((site) => site.path === path)
    .map((site) => ({ ...site, text: fill(site.template, values) }));
  return { path, encoding, before: text, after: replaceSpans(text, own), reasons: [] };
}
