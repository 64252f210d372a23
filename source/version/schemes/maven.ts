import { canonicalLabel, compareNaturally, compareNumbers, parseNumbers, parsePrerelease, printParts } from '../parts';
import type { Scheme, Version } from '../scheme';

const PRERELEASE = String.raw`(?:alpha|beta|milestone|rc|cr|ea|preview|[abm](?=\d))(?:[-.]?\d+)?`;
const MAVEN = new RegExp(
  String.raw`^(?<numbers>\d+(?:\.\d+)*)(?:(?<lead>[-.]?)(?<pre>${PRERELEASE})|(?<qualifier>[-.](?!snapshot)[a-z][a-z0-9]*))??(?<dev>(?:\.BUILD)?-SNAPSHOT)?(?:\+(?<build>[0-9a-z.-]+))?$`,
  'i',
);
const PHASES = ['ea', 'preview', 'alpha', 'beta', 'milestone', 'rc'];

function parse(text: string): Version | undefined {
  const { numbers, lead = '', pre, qualifier, dev, build } = MAVEN.exec(text)?.groups ?? {};
  const release = numbers === undefined ? undefined : parseNumbers(numbers);
  return release && { text, release, pre: pre ? parsePrerelease(lead, pre) : undefined, dev, qualifier, build };
}

/** `snapshotPhase` places a plain snapshot among the phases of its release. */
function ordered(snapshotPhase: number): Scheme['compare'] {
  const rank = ({ pre, dev }: Version): number[] => {
    const withoutLabel = dev ? snapshotPhase : PHASES.length + 1;
    return [pre ? PHASES.indexOf(canonicalLabel(pre.label)) : withoutLabel, pre?.number ?? 0, dev ? 0 : 1];
  };
  const mark = ({ qualifier = '' }: Version): string =>
    qualifier
      .slice(1)
      .toLowerCase()
      .replace(/^(final|ga|release)$/, '');
  return (a, b) =>
    compareNumbers(a.release, b.release) ||
    compareNumbers(rank(a), rank(b)) ||
    compareNaturally(mark(a), mark(b)) ||
    compareNaturally(a.build, b.build);
}

/** Maven's order: alpha, beta, milestone, rc, snapshot, then the release. */
export const maven: Scheme = {
  name: 'maven',
  example: '1.4.0, 2.0.0-RC1 or 1.4.1-SNAPSHOT',
  development: '-SNAPSHOT',
  parse,
  print: printParts,
  compare: ordered(PHASES.length),
  firstPrerelease: (label) =>
    /^(rc|m|cr)$/i.test(label)
      ? { lead: '-', label: label.toUpperCase(), gap: '', number: 1 }
      : { lead: '-', label, gap: '-', number: 1 },
};

export const hasSpringPostfix = (text: string): boolean =>
  /^[\d.]+\.(RELEASE|BUILD-SNAPSHOT|(M|RC)\d+)(\+|$)/.test(text);

/** Spring's older scheme, made to sort alphabetically: BUILD-SNAPSHOT, M1, RC1, RELEASE. A plain 1.2.3 is a release too. */
export const spring: Scheme = {
  name: 'spring',
  example: '1.2.4.RELEASE, 1.2.4.M1, 1.2.4.RC1 or 1.2.4.BUILD-SNAPSHOT',
  development: '.BUILD-SNAPSHOT',
  parse: (text) => (hasSpringPostfix(text) || /^\d+\.\d+\.\d+$/.test(text) ? parse(text) : undefined),
  print: (parts) => printParts({ ...parts, qualifier: '.RELEASE' }),
  compare: ordered(-1),
  firstPrerelease: (label) => ({ lead: '.', label: label.toUpperCase().replace('MILESTONE', 'M'), gap: '', number: 1 }),
};
