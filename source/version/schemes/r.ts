import { compareNumbers, parseNumbers, printParts } from '../parts';
import type { Scheme } from '../scheme';
import { semver } from './semver';

/** R packages: numbers only, joined by dots or dashes. `1.5.0.9000` is the development version after 1.5.0. */
export const r: Scheme = {
  name: 'r',
  example: '1.4.0 or 1.4.0.9000',
  development: '.9000',
  parse(text) {
    const [, numbers, dev] = /^(\d+(?:[.-]\d+)+?)(\.9\d{3})?$/.exec(text) ?? [];
    const release = numbers === undefined ? undefined : parseNumbers(numbers);
    return release && { text, release, dev };
  },
  print: printParts,
  compare: (a, b) => compareNumbers(parseNumbers(a.text) ?? [], parseNumbers(b.text) ?? []),
  firstPrerelease: (label) => semver.firstPrerelease(label),
};
