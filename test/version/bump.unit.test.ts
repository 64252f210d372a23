import { expect, test } from 'vitest';
import { formatDate } from '../../source/support/dates';
import { nextVersion } from '../../source/version/bump';
import { detectScheme, parseAny } from '../../source/version/detect-scheme';
import { schemes } from '../../source/version/schemes';
import { calver } from '../../source/version/schemes/calver';
import { styles } from '../../source/version/styles';

const date = new Date('2026-03-14');

function bumped(name, from, bump, { tags = [], ...more } = {}) {
  const scheme = schemes[name] ?? calver(name);
  const released = tags.map((text) => scheme.parse(text));
  return nextVersion(bump, { scheme, current: scheme.parse(from), released, level: 'patch', date, ...more }).text;
}

test.each([
  ['semver', '1.4', 'minor', {}, '1.5'],
  ['semver', '1.4', 'patch', {}, '1.4.1'],
  ['semver', '1.4.2', 'patch', { by: 4 }, '1.4.6'],
  ['semver', '1.4.2', 'minor=7', {}, '1.7.2'],
  ['semver', '1.4.2', 'minor=3,patch=1,build=a', {}, '1.3.1+a'],
  ['semver', '1.4.2', 'minor', { by: -1 }, '1.3.0'],
  ['semver', '1.4.2', 'prepatch', { prereleaseStart: 1 }, '1.4.3-rc.1'],
  ['semver', '1.4.3-rc.4', 'prerelease', { prereleaseStart: 1 }, '1.4.3-rc.5'],
  ['semver', '1.4.2', 'prepatch', { prereleaseStart: false, preid: 'alpha' }, '1.4.3-alpha'],
  ['semver', '1.4.2', 'prepatch', { preid: 'beta.1' }, '1.4.3-beta.1'],
  ['semver', '1.4.2', 'prepatch', { preid: 'pr.12' }, '1.4.3-pr.12.0'],
  ['semver', '1.4.3-beta.1.0', 'prerelease', { preid: 'beta.1' }, '1.4.3-beta.1.1'],
  ['semver', '1.4.3-rc.2-pre', 'prerelease', { tags: ['1.4.3-rc.1'] }, '1.4.3-rc.2'],
  ['semver', '1.4.2+build.9', 'minor', { build: 'count' }, '1.5.0+build.10'],
  ['semver', '1.4.3-pre', 'release', { build: 'count', lastBuild: 'build.9' }, '1.4.3+build.10'],
  ['pep440', '1.4.2', 'prepatch', { preid: 'a1' }, '1.4.3a1'],
  ['pep440', '1.4.2', 'prepatch', { preid: 'rc.1' }, '1.4.3rc1'],
  ['pep440', '1.4.2', 'prepatch', { preid: 'beta-2' }, '1.4.3b2'],
  ['pep440', '1.4.2', 'prepatch', { preid: 'rc.1', tags: ['1.4.2-rc.3'] }, '1.4.3-rc.1'],
  ['pep440', '1.4.2', 'prerelease=rc.1', {}, '1.4.2rc1'],
  ['spring', '1.2.3.RELEASE', 'prepatch', { preid: 'rc.2' }, '1.2.4.RC2'],
  ['gem', '1.4.2', 'prepatch', { preid: 'rc.1' }, '1.4.3.rc.1'],
  ['semver', '1.5.1-pre', 'prepatch', { preid: 'beta' }, '1.5.1-beta.0'],
  ['semver', '1.5.1-pre', 'preminor', { preid: 'beta' }, '1.6.0-beta.0'],
  ['maven', '1.3.0-SNAPSHOT', 'preminor', { tags: ['1.3.0-RC1'] }, '1.3.0-RC2'],
  ['maven', '1.3.0-SNAPSHOT', 'preminor', { preid: 'SNAPSHOT' }, '1.4.0-SNAPSHOT'],
  ['semver', '1.5.0-beta.0', 'preminor', { preid: 'beta' }, '1.6.0-beta.0'],
  ['semver', '1.5.0-beta.0', 'preminor', { preid: 'beta', staysInSeries: true }, '1.5.0-beta.1'],
  ['semver', '1.5.0-beta.0', 'prepatch', { preid: 'rc', staysInSeries: true }, '1.5.0-rc.0'],
  ['semver', '1.5.0-beta.0', 'premajor', { preid: 'beta', staysInSeries: true }, '2.0.0-beta.0'],
  ['semver', '1.5.0-beta.0', 'preminor', { preid: 'beta', staysInSeries: true, tags: ['1.5.0'] }, '1.6.0-beta.0'],
  ['spring', '1.2.3.RELEASE', 'prepatch', { preid: 'BUILD-SNAPSHOT' }, '1.2.4.BUILD-SNAPSHOT'],
  ['maven', '1.2.3', 'preminor', { preid: 'SNAPSHOT' }, '1.3.0-SNAPSHOT'],
  ['semver', '1.4.2', 'prerelease=beta.3', {}, '1.4.2-beta.3'],
  ['semver', '1.4.2+a', 'build=', {}, '1.4.2'],
  ['semver', '1.4.2', 'v2.0.0', {}, '2.0.0'],
  ['semver', '3.2.0', 'prerelease', { preid: 'beta' }, '3.2.1-beta.0'],
  ['semver', '1.5.0-rc1', 'prerelease', {}, '1.5.0-rc2'],
  ['semver', '1.5.0-rc.1', 'prerelease', {}, '1.5.0-rc.2'],
  ['semver', '1.5.0-alpha09', 'prerelease', {}, '1.5.0-alpha10'],
  ['semver', '1.5.0-0', 'prerelease', {}, '1.5.0-1'],
  ['semver', '1.5.0-beta.3', 'prerelease', { preid: 'rc' }, '1.5.0-rc.0'],
  ['semver', '1.5.0-rc.1', 'prerelease', { tags: ['1.5.0-rc.4'] }, '1.5.0-rc.5'],
  ['semver', '1.5.0', 'preminor', { tags: ['1.5.0-rc1'] }, '1.6.0-rc1'],
  ['semver', '1.5.0', 'prepatch', { tags: ['1.5.0-rc1'], preid: 'nightly.20260314' }, '1.5.1-nightly.20260314.1'],
  ['semver', '1.5.0-rc.1+x', 'release', {}, '1.5.0'],
  ['semver', '1.4.2+build.99', 'build', {}, '1.4.2+build.100'],
  ['semver', '1.4.2', 'build', {}, '1.4.2+build.1'],
  ['semver', '1.4.2+007', 'build', { by: 5 }, '1.4.2+012'],
  ['semver', '1.4.2+ci.7', 'patch', {}, '1.4.3'],
  ['semver', '1.4.2+ci.7', 'patch', { build: 'keep' }, '1.4.3+ci.7'],
  ['semver', '1.4.2+ci.7', 'patch', { meta: 'new' }, '1.4.3+new'],
  ['pep440', '2.5.0rc1', 'prerelease', {}, '2.5.0rc2'],
  ['pep440', '2.5.0-RC.1', 'prerelease', {}, '2.5.0-RC.2'],
  ['pep440', '2.5.0', 'preminor', { preid: 'beta' }, '2.6.0b0'],
  ['pep440', '2.5.0.dev3', 'prerelease', { preid: 'dev' }, '2.5.0.dev4'],
  ['pep440', '2.5.0.dev3', 'release', {}, '2.5.0'],
  ['pep440', '2.5.0.post1', 'post', {}, '2.5.0.post2'],
  ['pep440', '2.5.0.post1', 'patch', {}, '2.5.1'],
  ['pep440', '2.5.0.post1.dev0', 'release', {}, '2.5.0.post1'],
  ['pep440', '1!2.5', 'major', {}, '1!3.0'],
  ['maven', '1.4.3-SNAPSHOT', 'release', {}, '1.4.3'],
  ['maven', '1.4.3-SNAPSHOT', 'minor', {}, '1.5.0'],
  ['maven', '2.0.0-SNAPSHOT', 'prerelease', {}, '2.0.0-RC1'],
  ['maven', '5.1.0.Final', 'patch', {}, '5.1.1.Final'],
  ['spring', '1.2.4.BUILD-SNAPSHOT', 'prerelease', { preid: 'M' }, '1.2.4.M1'],
  ['spring', '1.2.4.M1', 'prerelease', { preid: 'rc' }, '1.2.4.RC1'],
  ['spring', '1.2.3', 'prepatch', { preid: 'RC' }, '1.2.4.RC1'],
  ['spring', '1.2.4.RELEASE', '1.3.0', {}, '1.3.0'],
  ['spring', '1.2.4.RC1', 'release', {}, '1.2.4.RELEASE'],
  ['spring', '1.2.4.RELEASE', 'minor', {}, '1.3.0.RELEASE'],
  ['YYYY.0M.MICRO', '2026.03.4', 'minor', {}, '2026.03.5'],
  ['YYYY.0M.MICRO', '2026.02.4', 'patch', {}, '2026.03.0'],
  ['YYYY.0M.MICRO', '2026.03.1-rc.0', 'minor', {}, '2026.03.1'],
  ['YYYY0M.MICRO', '202512.9', 'patch', {}, '202603.0'],
  ['YY.MM.DD', '25.12.31', 'major', {}, '26.3.14'],
  ['YYYY.MINOR.MICRO', '2026.1.4', 'minor', {}, '2026.2.0'],
  ['YYYY.MINOR.MICRO', '2025.1.4', 'patch', {}, '2026.0.0'],
])('%s: %s with %s %j gives %s', (name, from, bump, more, to) => {
  expect(bumped(name, from, bump, more)).toBe(to);
});

test.each([
  ['semver', '1.4.2', 'post', {}, 'not a valid semver'],
  ['semver', '1.4.2', '1.5', {}, 'three numbers'],
  ['semver', '1.4.2', 'minor=x', {}, 'not a number'],
  ['pep440', '1.4.2', 'prerelease', { preid: 'nightly' }, 'not a valid pep440'],
  ['gem', '1.4.2', 'build', {}, 'no place for'],
  ['gem', '1.4.2', 'patch', { meta: 'ci' }, 'no place for'],
  ['maven', '1.4.2', 'post', {}, 'no place for'],
  ['YYYY.0M.MICRO', '2026.03.4', '1.2.3', {}, 'YYYY.0M.MICRO'],
])('%s: %s with %s %j is refused', (name, from, bump, more, message) => {
  expect(() => bumped(name, from, bump, more)).toThrow(message);
});

test.each([
  ['0.7.0-rc.2+a-b', 'pep440', '0.7.0rc2+a.b'],
  ['0.7.0-nightly.3', 'pep440', '0.7.0.dev3'],
  ['1.0.0-SNAPSHOT', 'pep440', '1.0.0.dev0'],
  ['0.7rc2', 'semver', '0.7.0-rc.2'],
  ['2.5.0.post1', 'semver', '2.5.0+post.1'],
  ['2.5.0.dev3', 'semver', '2.5.0-dev'],
  ['1.2.4.RELEASE', 'semver', '1.2.4'],
  ['1.4.2-rc.1+b.9', 'public', '1.4.2-rc.1'],
  ['1.4.2-rc.1+b.9', 'docker', '1.4.2-rc.1-b.9'],
  ['1.4.2-rc.1+b.9', 'numeric', '1.4.2'],
  ['1.4.2', 'spring', '1.4.2.RELEASE'],
  ['1.4.2-rc.1', 'spring', '1.4.2.RC1'],
  ['1.4.2-rc.1', 'gem', '1.4.2.rc.1'],
])('%s in the style %s is %s', (text, style, spelled) => {
  expect(styles[style](parseAny(text))).toBe(spelled);
});

test.each([
  ['1.4.2', undefined, [], 'semver'],
  ['1.4.2', 'pep440', [], 'pep440'],
  ['2.5.0rc1', undefined, [], 'pep440'],
  ['1.2.4.RELEASE', 'maven', [], 'spring'],
  ['2026.02.1', undefined, [], 'calver YYYY.0M.MICRO'],
  ['202602.1', undefined, [], 'calver YYYY0M.MICRO'],
  ['2026.2.1', undefined, ['2026.2.1 2026-02-20', '2026.1.0 2026-01-09'], 'calver YYYY.MM.MICRO'],
  ['26.1.0', undefined, ['26.1.0 2026-01-20'], 'semver'],
  ['26.1.0', undefined, ['26.1.0 2026-01-20', '25.11.0 2025-11-02'], 'calver YY.MM.MICRO'],
])('%s in %s with the releases %j is %s', (current, ecosystem, releases, name) => {
  const dated = releases.map((line) => ({ text: line.split(' ')[0], date: new Date(line.split(' ')[1]) }));
  expect(detectScheme(current, ecosystem, dated).name).toBe(name);
});

test('dates are written by their tokens', () => {
  expect(formatDate(new Date('2026-03-02T04:05:06Z'), 'YYYY YY MMMM MMM MM M WW DD Do D HH:mm:ss')).toBe(
    '2026 26 March Mar 03 3 09 02 2nd 2 04:05:06',
  );
});
