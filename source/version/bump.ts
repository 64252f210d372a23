import { usageError } from '../support/problem';
import { didYouMean } from '../support/suggest';
import { canonicalLabel, compareNumbers, parsePrerelease } from './parts';
import { isStable, LEVELS, type Level, type Prerelease, type Scheme, type Version, type VersionParts } from './scheme';

export const BUMPS = [
  'major',
  'minor',
  'patch',
  'premajor',
  'preminor',
  'prepatch',
  'prerelease',
  'release',
  'build',
  'post',
] as const;
export type Bump = (typeof BUMPS)[number];

export interface BumpContext {
  scheme: Scheme;
  current: Version;
  /** Every version that has a tag, highest first. */
  released: readonly Version[];
  lastStable?: Version;
  /** What the changes since the last stable release call for: the base of a pre-release. */
  level: Level;
  date: Date;
  preid?: string;
  /**
   * The bump is `minor --preid beta`. From 1.5.0-beta.0 that gives 1.5.0-beta.1, where `preminor` gives 1.6.0-beta.0.
   */
  staysInSeries?: boolean;
  /** Where a new pre-release counter starts, or false for none. */
  prereleaseStart?: number | false;
  by?: number;
  meta?: string;
  /** What becomes of the current build metadata when none is given. */
  build?: 'drop' | 'keep' | 'count';
  /** With `count`: the metadata to count on from if the current version has none, as a development version may not. */
  lastBuild?: string;
}

const POSITIONS: Record<Level, number> = { major: 0, minor: 1, patch: 2 };
const SET_PART = /^(major|minor|patch|prerelease|build)=(.*)$/;

const NUMBERED_LABEL = /^(alpha|beta|gamma|rc|cr|pre|preview|milestone|[abm])[.-]?\d{1,3}$/i;

function isBump(text: string): text is Bump {
  return (BUMPS as readonly string[]).includes(text);
}

/** Whether the text can be a bump at all, whatever the project. */
export function looksLikeBump(text: string): boolean {
  return text === 'auto' || isBump(text) || SET_PART.test(text) || /^v?\d/i.test(text);
}

/** The version that `bump` leads to: a named bump, parts set (`minor=5,patch=2`), or a version spelled out. */
export function nextVersion(bump: string, context: BumpContext): Version {
  const { scheme, current, meta } = context;

  const countedFrom = context.build === 'count' ? (current.build ?? context.lastBuild) : undefined;
  const counted = countedFrom ? nextBuild(countedFrom, {}) : undefined;
  if (SET_PART.test(bump)) {
    const start: VersionParts = { ...current, build: counted ?? current.build };
    return build(
      bump.split(',').reduce((parts, setting) => withPart(parts, setting, scheme), start),
      scheme,
    );
  }
  if (!isBump(bump)) {
    const version = explicit(bump, context);
    return meta || (counted && !version.build) ? build({ ...version, build: meta || counted }, scheme) : version;
  }
  if (bump === 'build') return build({ ...current, build: nextBuild(current.build, context) }, scheme);
  const carried = { drop: undefined, keep: current.build, count: counted };
  return build({ ...bumped(bump, context), build: meta ?? carried[context.build ?? 'drop'] }, scheme);
}

function bumped(bump: Exclude<Bump, 'build'>, context: BumpContext): VersionParts {
  const { current, by = 1 } = context;
  switch (bump) {
    case 'major':
    case 'minor':
    case 'patch':
      return isHeadingFor(bump, context) ? baseOf(current) : increment(current, bump, context);
    case 'premajor':
    case 'preminor':
    case 'prepatch':
      return prereleaseAt(bump.slice('pre'.length) as Level, context);
    case 'prerelease':
      return prereleaseOf(targetRelease(context), context);
    case 'release':
      if (current.dev && current.post !== undefined) return { ...baseOf(current), post: current.post };
      // In R, 1.5.0.9000 comes after 1.5.0, so its release is 1.5.1.
      return isStable(current) || precedesItsBase(context) ? baseOf(current) : increment(current, 'patch', context);
    case 'post':
      return { ...current, dev: undefined, post: (current.post ?? 0) + by };
  }
}

/** 1.5.1-dev and 1.5.1-beta.0 lead up to 1.5.1, which is skipped only if it has a later pre-release or is released. */
function prereleaseAt(level: Level, context: BumpContext): VersionParts {
  const { scheme, current, released, staysInSeries } = context;
  if ((staysInSeries || !current.pre) && isHeadingFor(level, context)) {
    const next = build(prereleaseOf(baseOf(current), context), scheme);
    const earlier = [...released, ...(current.dev ? [] : [current])];
    const isPassed = (other: Version): boolean =>
      compareNumbers(other.release, next.release) === 0 && scheme.compare(other, next) >= 0;
    if (next.text !== current.text && !earlier.some(isPassed)) return next;
  }
  return prereleaseOf(increment(current, level, context), context);
}

function baseOf({ epoch, release, qualifier }: VersionParts): VersionParts {
  return { epoch, release, qualifier };
}

function precedesItsBase({ scheme, current }: BumpContext): boolean {
  return !isStable(current) && scheme.compare(current, build(baseOf(current), scheme)) < 0;
}

/** 1.5.0-rc.1 is on its way to a minor release already, so `minor` only drops the pre-release. */
function isHeadingFor(level: Level, context: BumpContext): boolean {
  // The numbers of a calendar version say nothing of levels.
  const lowerNumbers = context.scheme.advance ? [] : context.current.release.slice(POSITIONS[level] + 1, 3);
  return (context.by ?? 1) === 1 && precedesItsBase(context) && lowerNumbers.every((number) => number === 0);
}

export function increment(
  version: VersionParts,
  level: Level,
  { scheme, date, by = 1 }: Pick<BumpContext, 'scheme' | 'date' | 'by'>,
): VersionParts {
  const position = POSITIONS[level];
  const release =
    scheme.advance?.(version.release, date, level, by) ??
    padded(version.release, position).map((number, index) =>
      index > position ? 0 : number + (index === position ? by : 0),
    );
  if (release.some((number) => number < 0))
    throw usageError(
      'invalid-step',
      `The ${level} number cannot go below 0.`,
      'Take a smaller step, or name the version.',
    );
  return { ...baseOf(version), release };
}

function padded(release: readonly number[], position: number): number[] {
  return Array.from({ length: Math.max(release.length, position + 1) }, (_, index) => release[index] ?? 0);
}

/** The release that a pre-release leads up to. */
function targetRelease(context: BumpContext): VersionParts {
  const { current, lastStable, level, scheme } = context;
  const single = { ...context, by: 1 };
  if (!precedesItsBase(context)) return increment(current, level, single);
  const required = lastStable && !scheme.advance ? increment(lastStable, level, single) : undefined;
  return required && compareNumbers(required.release, current.release) > 0 ? required : baseOf(current);
}

function prereleaseOf(base: VersionParts, context: BumpContext): VersionParts {
  const { scheme, current, released, preid, prereleaseStart, by = 1 } = context;
  // A snapshot is a development version, which has no counter.
  if (preid?.endsWith('SNAPSHOT') && scheme.development.endsWith(preid)) return { ...base, dev: scheme.development };
  // If the tag spells the current version in another way than the files, the next tag keeps that way.
  const known = [released.find((version) => scheme.compare(version, current) === 0) ?? current, ...released];
  const sameBase = known.filter((version) => compareNumbers(version.release, base.release) === 0);
  if (preid === 'dev' && scheme.name === 'pep440') {
    const numbers = sameBase.flatMap(({ dev }) => (dev ? [Number(dev.replace(/\D/g, ''))] : []));
    return { ...base, dev: `.dev${numbers.length > 0 ? Math.max(...numbers) + by : prereleaseStart || 0}` };
  }

  const label = preid ?? current.pre?.label ?? 'rc';
  const hasLabel = (pre?: Prerelease): pre is Prerelease =>
    pre !== undefined && canonicalLabel(pre.label) === canonicalLabel(label);
  const numbered = known.flatMap(({ pre }) => (pre?.number === undefined ? [] : [pre]));
  const usual = scheme.firstPrerelease(label);
  // `--preid beta.1` gets no counter of its own, unless the project has added one before, as in `beta.1.0`.
  if (NUMBERED_LABEL.test(label) && !numbered.some(hasLabel))
    return { ...base, pre: givenPrerelease(label, scheme, numbered[0]?.lead) };
  if (prereleaseStart === false) return { ...base, pre: parsePrerelease(usual.lead, usual.label) };
  const other = numbered.find((pre) => pre.label !== '');
  const spelling = numbered.find(hasLabel) ?? (other ? { ...other, label: usual.label } : usual);
  const usedNumbers = sameBase.flatMap(({ pre, dev }) => (hasLabel(pre) ? [(pre.number ?? 0) - (dev ? 1 : 0)] : []));
  // Use the tags to tell whether the project counts from rc.0 or rc.1. The files may already be at rc.7.
  const starts = released.flatMap(({ pre }) => (pre?.number === undefined ? [] : [pre.number]));
  const start = prereleaseStart ?? (starts.length > 0 ? Math.min(1, ...starts) : usual.number);
  // If the label ends in a digit, as a date does, add a dot so that the counter does not merge with it.
  const gap = spelling.gap || (/\d$/.test(spelling.label) ? '.' : '');
  return { ...base, pre: { ...spelling, gap, number: usedNumbers.length > 0 ? Math.max(...usedNumbers) + by : start } };
}

/** A label with its number stays as it was given, unless the scheme joins the two: `rc.1` is `1.5.0rc1` or `1.5.0.RC1`. */
function givenPrerelease(text: string, scheme: Scheme, lead?: string): Prerelease {
  const given = parsePrerelease(lead ?? scheme.firstPrerelease(text).lead, text);
  const usual = scheme.firstPrerelease(given.label);
  const isJoined = given.lead !== '-' && usual.gap === '' && given.number !== undefined;
  return isJoined ? { ...given, label: usual.label, gap: '' } : given;
}

function nextBuild(current: string | undefined, { meta, by = 1 }: Pick<BumpContext, 'meta' | 'by'>): string {
  const start = current !== undefined && (meta === undefined || current.startsWith(meta)) ? current : (meta ?? 'build');
  if (!/\d$/.test(start)) return `${start}.${by}`;
  return start === meta && start !== current
    ? start
    : start.replace(/\d+$/, (digits) => String(BigInt(digits) + BigInt(by)).padStart(digits.length, '0'));
}

function withPart(current: VersionParts, setting: string, scheme: Scheme): VersionParts {
  const [, part, value = ''] = SET_PART.exec(setting) ?? [];
  if (!part)
    throw usageError(
      'invalid-version',
      `"${setting}" does not set a part.`,
      'Write it as minor=5,patch=2. The parts are major, minor, patch, prerelease and build.',
    );
  if (part === 'build') return { ...current, build: value || undefined };
  if (part === 'prerelease')
    return { ...current, dev: undefined, pre: value ? givenPrerelease(value, scheme, current.pre?.lead) : undefined };
  if (!/^\d+$/.test(value))
    throw usageError('invalid-version', `"${value}" is not a number.`, `Write it as ${part}=5.`);
  const position = POSITIONS[part as Level];
  return { ...current, release: padded(current.release, position).with(position, Number(value)) };
}

function explicit(text: string, { scheme, current }: BumpContext): Version {
  // A project whose files pad 1.4.0 to 1.4.0.0 may be given either.
  const unpadded =
    current.release.length === 3 && scheme.name === 'semver' ? text.replace(/(?<=^v?\d+\.\d+\.\d+)\.0$/, '') : text;
  const version = scheme.parse(unpadded.replace(/^v(?=\d)/i, ''));
  if (version && scheme.name === 'semver' && current.release.length === 3 && version.release.length !== 3) {
    throw usageError(
      'invalid-version',
      `"${text}" does not have three numbers, as ${current.text} has.`,
      `Give a version such as ${scheme.example}.`,
    );
  }
  if (version) return version;
  throw usageError(
    'invalid-version',
    `"${text}" is neither a bump nor a valid ${scheme.name} version.`,
    `${didYouMean(text, BUMPS)}Use ${LEVELS.join(', ')}, prerelease or auto, or a version such as ${scheme.example}.`,
  );
}

/** Prints the parts and reads them again, so that no bump can give a version that its scheme rejects. */
export function build(parts: VersionParts, scheme: Scheme): Version {
  const text = scheme.print(parts);
  const version = scheme.parse(text);
  const lost =
    parts.build && !version?.build ? 'build metadata' : parts.post !== version?.post ? 'a post-release' : undefined;
  if (version && !lost) return version;
  throw usageError(
    'invalid-version',
    version
      ? `A ${scheme.name} version has no place for ${lost}.`
      : `That would give "${text}", which is not a valid ${scheme.name} version.`,
    `Choose a bump, label and metadata that give a version such as ${scheme.example}.`,
  );
}

/** Turns a stable version into its next pre-release. Throws for a pre-release whose label is not `preid`. */
export function withLabel(version: Version, context: BumpContext): Version {
  const { scheme, preid = '' } = context;
  if (isStable(version)) return build({ ...prereleaseOf(baseOf(version), context), build: version.build }, scheme);
  const labels = [preid, parsePrerelease('', preid).label].map(canonicalLabel);
  if (!version.pre || labels.includes(canonicalLabel(version.pre.label))) return version;
  throw usageError(
    'invalid-version',
    `${version.text} does not have the label "${preid}".`,
    'Give the version without its label, or leave out --preid.',
  );
}
