import { canonicalLabel, printParts } from './parts';
import type { Scheme, Version, VersionParts } from './scheme';
import { schemes } from './schemes';
import { hasSpringPostfix } from './schemes/maven';

/** The same version in another scheme's spelling: `0.7.0-rc.2` is `0.7.0rc2` in PEP 440. */
function respelled(version: Version, scheme: Scheme): VersionParts {
  const { pre, dev } = version;
  const devNumber = scheme === schemes.pep440 ? /dev\D?(\d+)/.exec(dev ?? '')?.[1] : undefined;
  return {
    ...version,
    pre: pre && { ...scheme.firstPrerelease(canonicalLabel(pre.label)), number: pre.number },
    dev: dev && (devNumber ? `.dev${devNumber}` : scheme.development),
  };
}

const spelledIn =
  (scheme: Scheme) =>
  (version: Version): string =>
    scheme.parse(version.text) ? version.text : scheme.print(respelled(version, scheme));

/** Exactly three numbers, as npm and Cargo demand. SemVer has no post-release, so that becomes metadata. */
function strictSemver(version: Version): string {
  const parts = schemes.semver.parse(version.text) ?? respelled(version, schemes.semver);
  const [major = 0, minor = 0, patch = 0, ...more] = parts.release;
  const build = [...more, parts.post === undefined ? undefined : `post.${parts.post}`, parts.build].filter(
    (part) => part !== undefined,
  );
  return printParts({ release: [major, minor, patch], pre: parts.pre, dev: parts.dev, build: build.join('.') });
}

function normalPep440(version: Version): string {
  const parts = respelled(version, schemes.pep440);
  const counted = parts.pre && {
    ...parts.pre,
    label: parts.pre.label.replace(/^milestone$/, 'a'),
    number: parts.pre.number ?? 0,
  };
  // PEP 440 has three labels. Any other, such as `nightly`, makes a development release.
  const pre = counted && /^(a|b|rc)$/.test(counted.label) ? counted : undefined;
  const dev = counted && !pre ? `.dev${counted.number}` : parts.dev;
  return printParts({ ...parts, pre, dev, qualifier: undefined, build: parts.build?.match(/[a-z0-9]+/gi)?.join('.') });
}

/** Ways to write one version, for `${version:<style>}`, a file's `style` and `show --style`. */
export const styles = {
  semver: strictSemver,
  pep440: normalPep440,
  maven: spelledIn(schemes.maven),
  spring: (version) =>
    hasSpringPostfix(version.text) ? version.text : schemes.spring.print(respelled(version, schemes.spring)),
  gem: (version) =>
    version.pre?.lead === '-' ? schemes.gem.print(respelled(version, schemes.gem)) : spelledIn(schemes.gem)(version),
  r: spelledIn(schemes.r),
  public: (version) => version.text.replace(/\+.*/, ''),
  numeric: (version) => /^[\d.]*\d/.exec(version.text.replace(/^\d+!/, ''))?.[0] ?? '',
  docker: (version) => version.text.replace(/[^\w.-]/g, '-').slice(0, 128),
  // On a tag, `git describe` gives just the version. Only `show` and `check --fix` write the longer form.
  describe: (version) => version.text,
} satisfies Record<string, (version: Version) => string>;

type StyleName = keyof typeof styles;
export const STYLE_NAMES = Object.keys(styles) as StyleName[];

export function isStyle(name: string): name is StyleName {
  return Object.hasOwn(styles, name);
}

/** A pre-release spelled like an earlier one with its label: `2.0-rc.2` like `1.0-RC1` is `2.0-RC2`. */
export function spelledLike(version: Version, model: Version | undefined): string {
  const { pre } = version;
  if (
    !pre ||
    !model?.pre ||
    canonicalLabel(pre.label) !== canonicalLabel(model.pre.label) ||
    model.pre.number === undefined
  )
    return version.text;
  return printParts({ ...version, pre: { ...model.pre, number: pre.number } });
}
