// Rules for single values beside a version: a release date, a build number, a flag such as IS_RELEASE.
import { numbersOf } from '../changelog/outline';
import type { SourceFile } from '../files/project-files';
import { matchSpans, overlaps, type Span } from '../formats/span';
import { dateIn } from '../formats/versions-in-text';
import type { Site } from '../project/project';
import type { Release } from '../releases/release';
import { formatDate } from '../support/dates';
import { compareNumbers } from '../version/parts';
import { isStable } from '../version/scheme';
import { valuesAt, type Past, type Timeline } from './past';
import { tally, type Evidence, type Rule } from './rules';
import type { Slot } from './slots';

const DATED_LINE = /^.{0,80}?(?:date|releas|built|modified).{0,80}$/gim;
const COUNTER = /(?:build|code|version|revision|serial)(?:[_-]?n[a-z]{1,5})?["']?[ \t:=>"'(]+(\d+)\b(?![.,-]\w)/gi;
/** A file may have its own version beside the package's, as a Helm chart does. That must rise when the file changes. */
const OWN_VERSION = /^version["']? ?[:=] ?["']?(\d+\.\d+\.\d+)(?![\w.+-])/gm;
const DAY_MS = 86_400_000;

/** A day's slack allows for time zones. */
const isDateOf = ({ tag }: Release, rest = '', format?: string): boolean =>
  [-DAY_MS, 0, DAY_MS].some((shift) => rest.startsWith(formatDate(new Date(tag.date.getTime() + shift), format)));

/** For a manifest or a file with tracking lines. `moving` are those lines. */
export async function valueRules(
  past: Past,
  { path, text }: SourceFile,
  moving: readonly Slot[] = [],
): Promise<Rule[]> {
  const parts = moving.flatMap((slot) => slot.parts ?? []);
  const observed = <Found extends Span>(spans: Found[]): Promise<[Found, Timeline<string>][]> => {
    const free = spans.filter((span) => !past.isTaken(path, span) && !parts.some((part) => overlaps(part, span)));
    return Promise.all(free.map(async (span) => [span, await valuesAt(past, { path, ...span })]));
  };
  const rule = (
    kind: Rule['kind'],
    { start, end }: Span,
    evidence: Evidence,
    how: Pick<Site, 'template' | 'postRelease' | 'only'>,
  ): Rule => {
    const reason = `it ${kind}, as in ${evidence.hits[0]?.tag.name}`;
    const site = { path, start, end, text: text.slice(start, end), reason, postRelease: false as const, ...how };
    return { kind, description: kind, place: site, ...evidence, effect: { sites: [site] } };
  };
  const dated = [...text.matchAll(DATED_LINE)].flatMap(({ 0: line, index }) => {
    const date = dateIn(line);
    return date ? [{ ...date, start: index + date.start, end: index + date.end }] : [];
  });
  const [dates, ownVersions, counters, flags] = await Promise.all([
    observed(dated),
    observed(
      moving.length > 0
        ? matchSpans(text, OWN_VERSION).filter((span) => !moving.some((slot) => overlaps(slot, span)))
        : [],
    ),
    observed(matchSpans(text, COUNTER)),
    observed(moving.flatMap((slot) => slot.flags ?? [])),
  ]);
  return [
    ...dates.map(([date, timeline]) => {
      const evidence = tally(
        timeline,
        ({ to, before, after }) => isDateOf(to, after, date.format) && (before !== after || undefined),
      );
      return rule('holds the release date', date, evidence, { template: `\${date:${date.format}}` });
    }),
    ...ownVersions.map(([span, timeline]) => {
      const now = text.slice(span.start, span.end);
      const steps = timeline[0]?.after?.startsWith(now) ? timeline.slice(0, 2) : [];
      const evidence = tally(
        steps,
        ({ before = '', after = '' }) => compareNumbers(numbersOf(after), numbersOf(before)) > 0,
      );
      return rule('rises by one', span, evidence, {
        template: now.replace(/\d+$/, (patch) => String(Number(patch) + 1)),
      });
    }),
    ...counters.map(([span, timeline]) => {
      // If it has changed since the last release, someone has raised it already.
      const now = text.slice(span.start, span.end);
      const steps = parseInt(timeline[0]?.after ?? '') === Number(now) ? timeline.slice(0, 2) : [];
      const evidence = tally(steps, ({ before = '', after = '' }) => parseInt(after) === parseInt(before) + 1);
      return rule('rises by one', span, evidence, { template: String(Number(now) + 1).padStart(now.length, '0') });
    }),
    ...flags.map(([flag, timeline]) => {
      const steps = timeline.filter(({ to }) => isStable(to.version)).slice(0, 1);
      const template = /^[\w.-]*/.exec(steps[0]?.after ?? '')?.[0] ?? '';
      const evidence = tally(
        steps,
        ({ before, after }) => after !== undefined && before === after && template !== flag.text,
      );
      return rule('marks a release', flag, evidence, { template, postRelease: flag.text, only: 'stable' });
    }),
  ];
}

/** For a detected site. A citation's `date-released` may be that of the first release, and be meant to stay. */
export async function stillDateRule(past: Past, site: Site): Promise<Rule[]> {
  const date = /^\$\{date(?::(.*))?\}$/.exec(site.template);
  if (!date || site.isListed) return [];
  const evidence = tally(
    await valuesAt(past, site),
    ({ to, before, after }) =>
      before === after && after?.startsWith(site.text) === true && !isDateOf(to, after, date[1]),
  );
  return [
    { kind: 'stands still', description: 'keeps its date', place: site, ...evidence, effect: { dropped: [site] } },
  ];
}
