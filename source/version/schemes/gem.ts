import { compareNaturally, compareNumbers, parseNumbers, parsePrerelease, printParts, printSuffix } from '../parts';
import type { Scheme, Version } from '../scheme';

function segmentsOf(version: Version): string[] {
  return printSuffix(version).match(/[a-z]+|\d+/gi) ?? [];
}

/** As in Gem::Version: a word comes before any number, and a missing segment is 0. */
function compareSegments(a: string[], b: string[]): number {
  for (let index = 0; index < Math.max(a.length, b.length); index++) {
    const [left = '0', right = '0'] = [a[index], b[index]];
    const order = Number(/\d/.test(left)) - Number(/\d/.test(right)) || compareNaturally(left, right);
    if (order !== 0) return order;
  }
  return 0;
}

/** RubyGems: any letter makes a pre-release, as in `3.4.0.beta.2`. */
export const gem: Scheme = {
  name: 'gem',
  example: '1.4.0 or 2.0.0.rc.1',
  development: '.dev',
  parse(text) {
    const [, numbers, lead = '', rest] =
      /^(\d+(?:\.\d+)*)(?:([.-]?)([a-z][a-z0-9]*(?:[.-][a-z0-9]+)*))?$/i.exec(text) ?? [];
    const release = numbers === undefined ? undefined : parseNumbers(numbers);
    if (!release || rest === undefined) return release && { text, release };
    return /^(dev|pre)$/.test(rest)
      ? { text, release, dev: lead + rest }
      : { text, release, pre: parsePrerelease(lead, rest) };
  },
  print: (parts) => printParts({ ...parts, build: undefined }),
  compare: (a, b) => compareNumbers(a.release, b.release) || compareSegments(segmentsOf(a), segmentsOf(b)),
  firstPrerelease: (label) => ({ lead: '.', label, gap: '.', number: 0 }),
};
