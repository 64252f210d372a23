// Rules for tracking lines: lines that past releases bumped, such as a README's `npm install lantern@1.2.0`.
import { extname } from 'node:path';
import type { SourceFile } from '../files/project-files';
import type { TextSpan } from '../formats/versions-in-text';
import type { Site } from '../project/project';
import { currentVersions, isMinor, seriesPattern } from '../project/transitions';
import type { Release } from '../releases/release';
import { groupBy, isDefined, pluck, unique } from '../support/collections';
import { formatDate } from '../support/dates';
import { isLockFile, isProse, listsDependencies } from '../support/path-kind';
import { baseOf } from '../support/paths';
import { escapeRegExp } from '../support/text';
import { parseAny } from '../version/detect-scheme';
import { compareNumbers, seriesOf } from '../version/parts';
import { isStable, type Version } from '../version/scheme';
import { styles } from '../version/styles';
import { withoutDate } from './messages';
import { timelineOf, type Past, type Timeline } from './past';
import { holds, type Rule } from './rules';
import {
  alike,
  DEVELOPMENT,
  maySplit,
  namedOffsets,
  offsetsOf,
  slotBeforeAndAfter,
  slotsIn,
  splitSlots,
  type Slot,
} from './slots';

/** A slot that holds a recent version. */
export interface VersionLine {
  file: SourceFile;
  slot: Slot;
  /** All slots of its file, now and at the last releases. */
  now: Slot[];
  timeline: Timeline<Slot[]>;
  namesPackage: boolean;
  /** Its file has other projects' versions too: a manifest, a lock file, or a file of another package. */
  isAmongOthers: boolean;
}

/** One way of writing a version. */
interface Form {
  template: string;
  write(version: Version): string;
}

const SERIES: Form = { template: '${major}.${minor}', write: ({ text }) => seriesOf(text) };
const FORMS: Form[] = [
  { template: '${version}', write: ({ text }) => text },
  ...(['public', 'semver', 'pep440', 'numeric'] as const).map((style) => ({
    template: `\${version:${style}}`,
    write: styles[style],
  })),
  SERIES,
];
const PART_TEMPLATES = ['${major}', '${minor}', '${patch}'];

const RECORDS_HISTORY =
  /(?<![a-z\d])(since|added|introduced|deprecat\w+|removed|fixed|changed|new in|as of|starting (with|from|in)|prior to|before|until|version(added|changed|removed))(?![a-z\d])[^.,;]{0,20}$/i;
const CHECKSUM = /(sha-?\d+|checksum|integrity|digest|hash)\W{1,6}[\w+/=-]{32,}/i;
/** The start of a line such as `version: 1.2.0`, which says whose version it is only together with the line above. */
const BARE = /^\W*(version|tag|rev|ref)?\W*$/i;

const OWN_VERSION =
  /(^|[^\w-])_*((app|application|current|lib|library|package|pkg|plugin|project|cli|sdk|client)[_-]?)?(version|release)(_?(string|str|name|number))?_*["']?(: ?\w+)?\s*[:=>"'(][ \t=>"'(]*v?$/i;
const NAMES_SOMETHING = /\b(name|artifactId|id|image|repository|repo|uses|with)\b/i;

export async function observeLines(past: Past, more: readonly SourceFile[]): Promise<VersionLine[]> {
  const { pkg, releases, versions: recent } = past;
  const all = [...recent, ...pluck(releases, 'version')];
  const texts = new Set(recent.flatMap((version) => FORMS.map((form) => form.write(version))));
  const [mayHold, series, known] = [seriesPattern(recent), seriesPattern(all), unique(pluck(all, 'text'))];
  const names = unique([pkg.name, ...pkg.manifests.slice(0, 20).flatMap(({ name }) => name ?? [])].map(baseOf));
  const name = new RegExp(`(?<![\\w-])(${names.map(escapeRegExp).join('|')})(?![a-z\\d]|[-_][a-z]{2})`, 'i');

  const linesOf = async (file: SourceFile): Promise<VersionLine[]> => {
    const { path, text } = file;
    // In a lock file or in another package's folder, only a line that names the package can be its own.
    const mustName = past.isForeign(path) || listsDependencies(path);
    if (!mustName && !mayHold.test(text) && !maySplit(text)) return [];
    const read = (content: string): Slot[] =>
      mustName
        ? slotsIn(content, namedOffsets(content, name, series), known)
        : [...splitSlots(content), ...slotsIn(content, offsetsOf(content, series), known)];
    const now = read(text);
    const lines = now.flatMap((slot) => {
      const namesPackage = name.test(BARE.test(slot.lead) ? `${slot.above}\n${slot.line.text}` : slot.line.text);
      const isCandidate =
        (texts.has(slot.text) || isAhead(slot, past)) &&
        (namesPackage || !mustName) &&
        !RECORDS_HISTORY.test(slot.lead.replace(/\]\(.*?\)/g, '')) &&
        !(slot.parts ?? [slot]).some((span) => past.isTaken(path, span));
      return isCandidate ? [{ file, slot, now, namesPackage, isAmongOthers: mustName || past.isManifest(path) }] : [];
    });
    if (lines.length === 0) return [];
    const timeline = await timelineOf(past, path, read);
    return lines.map((line) => ({ ...line, timeline }));
  };
  // A detector that has found the package in a lock file knows all its places there.
  const detected = new Set([...pkg.sites, ...pkg.pins.flatMap(({ sites }) => sites)].map(({ path }) => path));
  const isOpen = ({ path }: SourceFile): boolean => !detected.has(path) || !isLockFile(path);
  const elsewhere = past.anywhere.filter((file) => isOpen(file) && name.test(file.text));
  const candidates = unique([...past.candidates.filter(isOpen), ...more, ...elsewhere]);
  return (await Promise.all(candidates.map(linesOf))).flat();
}

/** Whether it holds the version that is being worked on, such as 1.3.0-dev after 1.2.0. Split numbers have no "dev". */
function isAhead({ text, flags }: Slot, { last }: Past): boolean {
  const version = flags || DEVELOPMENT.test(text) ? parseAny(text) : undefined;
  return (
    version !== undefined &&
    (flags ?? version.dev) !== undefined &&
    compareNumbers(version.release, last.version.release) >= 0
  );
}

/** The rule that bumps each line, for the lines that have enough evidence. */
export function lineRules(lines: readonly VersionLine[], past: Past): Map<VersionLine, Rule> {
  const rules = new Map<VersionLine, Rule>();
  const propose = (line: VersionLine, rule: Rule | undefined): void => {
    if (rule && holds(rule) && !isBesideChecksum(line)) rules.set(line, rule);
  };
  for (const line of lines) propose(line, followsVersion(line, past));

  const isNew = ({ slot, timeline }: VersionLine): boolean =>
    alike(timeline[0]?.before ?? [], slot, 'context').length === 0;
  for (const copies of groupBy(lines, likenessOf).values()) {
    const models = copies.filter((line) => rules.has(line) || !isNew(line)).map((line) => rules.get(line));
    // Bump a new line only if every older line like it was bumped.
    if (!models.every(isDefined)) continue;
    for (const line of copies) if (!rules.has(line)) propose(line, copyOf(line, models));
  }
  return rules;
}

/** Lines are alike if they have the same `lantern@1.2.0`, or else the same words in the same kind of file. */
function likenessOf({ file: { path }, slot, namesPackage }: VersionLine): string {
  const joined = namesPackage && /[\w-]{2,}[@:=/-]+v?$/.exec(slot.lead)?.[0];
  const kind = isProse(path) ? '' : extname(path);
  return [kind, slot.text, joined || (BARE.test(slot.lead) ? slot.context : slot.shape)].join('\n');
}

function copyOf({ file: { path }, slot, namesPackage }: VersionLine, models: readonly Rule[]): Rule | undefined {
  const [model] = models;
  const [site] = model?.effect.sites ?? [];
  if (!model || !site || slot.parts) return undefined;
  const reason = `it is like a line of ${site.path}, and there ${site.reason}`;
  return {
    kind: namesPackage ? 'copy that names the package' : 'copy',
    description: `${model.description}, like a line of ${site.path}`,
    place: { path, start: slot.start },
    hits: models.flatMap(({ hits }) => hits.slice(0, 1)),
    effect: { sites: [{ ...site, path, start: slot.start, end: slot.end, reason }] },
  };
}

export function followsVersion(line: VersionLine, past: Past): Rule | undefined {
  const { file, slot, now, timeline } = line;
  const { releases, pkg } = past;
  const bumps = timeline.flatMap(({ from, to, before = [], after = [] }) => {
    const [old, later] = slotBeforeAndAfter(slot, now, before, after) ?? [];
    const earlier = releases.slice(releases.indexOf(from));
    const forms = FORMS.filter(
      (form) =>
        form.write(to.version) === later?.text && earlier.some(({ version }) => form.write(version) === old?.text),
    );
    return old && later && forms.length > 0 ? [{ to, old, later, forms }] : [];
  });
  const [latest] = bumps;
  const form = latest?.forms.find((candidate) => bumps.every(({ forms }) => forms.includes(candidate)));
  if (!latest || !form) return undefined;
  const isDevelopment = isAhead(slot, past);
  if (
    !isDevelopment &&
    ![...currentVersions(pkg), latest.to.version].some((version) => form.write(version) === slot.text)
  )
    return undefined;

  // The releases that skipped the line show when it moves: at every release, at stable ones, or only at x.y.0.
  const held = new Set([slot.text, ...bumps.map(({ later }) => later.text)]);
  const since = releases.slice(
    0,
    releases.findIndex(({ version }) => form.write(version) === latest.old.text),
  );
  const skipped = since.filter(({ version }) => !held.has(form.write(version)));
  const stableSkipped = skipped.filter(({ version }) => isStable(version));
  const isMinorOnly =
    stableSkipped.length > 0 &&
    stableSkipped.every(({ version }) => !isMinor(version)) &&
    bumps.every(({ to, old }) => isMinor(to.version) && isMinor(parseAny(old.text) ?? to.version));
  const isStableOnly =
    !slot.flags &&
    bumps.every(({ to }) => isStable(to.version)) &&
    (skipped.length > stableSkipped.length || form === SERIES || isProse(file.path));
  const only = isMinorOnly ? 'minor' : isStableOnly ? 'stable' : undefined;

  const reason = `it went from ${latest.old.text} to ${latest.later.text} in ${latest.to.tag.name}`;
  const siteOf = ({ start, end, text }: TextSpan, template: string, reopens = false): Site => ({
    ...{ path: file.path, start, end, text, reason, template, only },
    ...(reopens ? {} : { postRelease: false }),
  });
  const reopens = isDevelopment && (!slot.flags || pkg.current?.dev !== undefined);
  const sites = (slot.parts ?? [slot]).map((span, index) =>
    siteOf(span, slot.parts ? (PART_TEMPLATES[index] ?? '') : form.template, reopens),
  );
  const { date } = latest.later;
  if (
    slot.date &&
    date &&
    (date.text !== latest.old.date?.text || date.text === formatDate(latest.to.tag.date, date.format))
  )
    sites.push(siteOf(slot.date, `\${date:${slot.date.format}}`));
  return {
    kind: mayBeChance(line) || movedWithOthers(line, latest, past) ? 'possible coincidence' : 'line',
    description: `follows ${form.template}${only ? ` in ${only} releases` : ''}`,
    place: { path: file.path, start: slot.start },
    hits: pluck(bumps, 'to'),
    misses: isMinorOnly
      ? []
      : stableSkipped.filter((release) => releases.indexOf(release) < releases.indexOf(latest.to)),
    effect: { sites },
  };
}

/** A version in a manifest, a lower bound, or a short one such as `1.2` or `1, 2, 0`, may be something else's. */
function mayBeChance({ file: { path, text }, slot, namesPackage, isAmongOthers }: VersionLine): boolean {
  const isShort = slot.parts !== undefined || slot.text.split('.').length < 3;
  const isLabelled = text.startsWith('.x', slot.end) || /version/i.test(path + slot.lead);
  return !namesPackage && !slot.flags && (isAmongOthers || />= ?$/.test(slot.lead) || (isShort && !isLabelled));
}

/** A line that changed outside the release's commit, or in more than the version, may be about another project. */
function movedWithOthers(
  { file: { path }, slot, namesPackage }: VersionLine,
  { to, old, later }: { to: Release; old: Slot; later: Slot },
  { releaseCommits }: Past,
): boolean {
  if (namesPackage || slot.parts) return false;
  const releaseCommit = releaseCommits.find(({ release }) => release === to)?.commit;
  const changedSeparately = releaseCommit !== undefined && !releaseCommit.files.includes(path) && !isOwnVersion(slot);
  return (
    changedSeparately || withoutDate(old.line.text.replaceAll(old.text, later.text)) !== withoutDate(later.line.text)
  );
}

/** Whether a line declares the project's own version, as `__version__ = "1.2.0"` does. */
export function isOwnVersion({ lead, above }: Slot): boolean {
  return OWN_VERSION.test(lead) && !(/^\s/.test(lead) && NAMES_SOMETHING.test(above));
}

/** A version next to a checksum, as in a Homebrew formula, is not bumped: the checksum would no longer match. */
function isBesideChecksum({ slot: { line, above }, file: { text } }: VersionLine): boolean {
  return CHECKSUM.test([above, ...text.slice(line.start, line.end + 600).split('\n', 3)].join('\n'));
}
