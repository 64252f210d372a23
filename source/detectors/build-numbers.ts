import type { VersionSite } from './detector';

/** How many digits the minor and the patch number may get in a build number that encodes the version, as 10203 does. */
const WIDTHS = [2, 3];

const encoded = ([major = 0, minor = 0, patch = 0]: readonly number[], width: number): bigint =>
  BigInt([major, ...[minor, patch].map((number) => String(number).padStart(width, '0'))].join(''));

/**
 * Sites for the build numbers that app stores need to rise with each upload. They rise by one, or keep encoding the
 * version if they do now, as 10203 does for 1.2.3. They stay if the release does not change the version in the files.
 */
export function buildNumbers(sites: readonly (VersionSite | undefined)[], definition: VersionSite): VersionSite[] {
  const numbers = /^\d+(\.\d+)*/.exec(definition.text)?.[0].split('.').map(Number) ?? [];
  return sites.flatMap((site) => {
    if (!site || !/^\d+$/.test(site.text)) return [];
    const now = BigInt(site.text);
    const width = WIDTHS.find((candidate) => now >= 100 && encoded(numbers, candidate) === now);
    return {
      ...site,
      reason: 'the build number',
      template: site.text,
      postRelease: false,
      adjust(text, version, current) {
        if (version.text === current?.text) return text;
        const fromVersion = width === undefined ? 0n : encoded(version.release, width);
        return String(fromVersion > now ? fromVersion : now + 1n).padStart(site.text.length, '0');
      },
    } satisfies VersionSite;
  });
}
