// Rules for lists that gain an entry in each release. The new entry is an earlier one with a new version and date.
import { entriesIn, listFormatOf } from '../changelog/list-formats';
import { readText } from '../files/read-text';
import { replaceSpans } from '../formats/span';
import { versionsIn } from '../formats/versions-in-text';
import type { ListEntry } from '../project/project';
import { RECENT, type Release } from '../releases/release';
import { pluck } from '../support/collections';
import { isIgnoredPath } from '../support/path-kind';
import { fill, literal } from '../support/placeholders';
import { isStable } from '../version/scheme';

import { withDatePlaceholder } from './messages';
import { timelineOf, type Past, type Timeline } from './past';
import { tally, type Rule } from './rules';
import { alike, type Slot } from './slots';
import type { VersionLine } from './tracking-lines';

/** AppStream's releases, a WordPress readme.txt and debian/changelog. */
export async function knownListRule(past: Past, path: string): Promise<Rule[]> {
  const format = listFormatOf(path);
  if (!format || isIgnoredPath(path, past.project.cwd)) return [];
  const known = past.releases.map(({ version }) => version.text);
  const entries = entriesIn(readText(past.project.files, path)?.text ?? '', format, known);
  const model = entries.find(({ version }) => known.includes(version));
  if (!model) return [];
  const restamp = (line: string): string => restamped(line, past.releases.slice(known.indexOf(model.version)));
  const write: ListEntry['write'] = (content) =>
    format.write({ ...model, head: restamp(model.head), restamp }, content);
  const entry = {
    path,
    start: model.start,
    write,
    versions: pluck(entries, 'version'),
    needsNotes: format.notes?.test(model.text),
  };
  const timeline = await timelineOf(past, path, (old) => pluck(entriesIn(old, format, known), 'version'));
  return [gainsEntry('gains an entry', timeline, entry)];
}

/** Any other list, if it has one line for each release and those differ only in versions and dates. */
export function lineListRule({ file, slot, now, timeline, isAmongOthers }: VersionLine, past: Past): Rule[] {
  const { line } = slot;
  const previous = alike(now, slot).find(({ text }) => text === past.releases[1]?.version.text)?.line;
  if (slot.text !== past.last.version.text || slot.parts || isAmongOthers || listFormatOf(file.path)) return [];
  const isNewestFirst = previous?.start === line.end;
  if (!previous || (!isNewestFirst && previous.end !== line.start)) return [];
  // In JSON, each line but the last ends in a comma.
  const text = line.text.trimEnd();
  const comma = previous.text.trimEnd().endsWith(',') && !text.endsWith(',') ? ',' : '';
  const template = restamped(isNewestFirst ? `${text}\n` : `${comma}\n${text}`, past.releases);
  const write: ListEntry['write'] = ({ values }) => fill(template, values);
  const versionsOf = (slots: Slot[] = []): string[] => pluck(alike(slots, slot), 'text');
  const entry = {
    path: file.path,
    start: line.start + (isNewestFirst ? 0 : text.length),
    write,
    versions: versionsOf(now),
  };
  const listed = timeline.map((step) => ({ ...step, before: versionsOf(step.before), after: versionsOf(step.after) }));
  return [gainsEntry('gains a line', listed, entry)];
}

/** Turns a line of a release's entry into a template. A compare link `1.1.0...1.2.0` becomes `1.2.0...${version}`. */
function restamped(line: string, releases: readonly Release[]): string {
  const [own = '', previous] = releases.map(({ version }) => version.text);
  const next = (text: string): string => (text === own ? '${version}' : text === previous ? own : text);
  const versions = versionsIn(literal(line), [own]).map((span) => ({ ...span, text: next(span.text) }));
  return withDatePlaceholder(replaceSpans(literal(line), versions));
}

/** `timeline` has the versions that the list names. A release is a hit if it added its own and kept the others. */
function gainsEntry(kind: Rule['kind'], timeline: Timeline<string[]>, entry: Omit<ListEntry, 'reason'>): Rule {
  const { hits, misses } = tally(timeline.slice(0, RECENT), ({ to: { version }, before = [], after = [] }) => {
    const hasGained = !before.includes(version.text) && [version.text, ...before].every((old) => after.includes(old));
    return hasGained || (isStable(version) ? false : undefined);
  });
  const isStableOnly = hits.every(({ version }) => isStable(version));
  const entries = [{ ...entry, isStableOnly, reason: `it gained an entry in ${hits[0]?.tag.name}` }];
  return { kind, description: 'gains an entry', place: entry, hits, misses, effect: { entries } };
}
