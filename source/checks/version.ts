import type { PackageRelease } from '../plan/package-release';
import { isTagged } from '../project/package-version';
import { pluck } from '../support/collections';
import type { Problem } from '../support/problem';

export function checkVersion({ package: pkg, version, tag }: PackageRelease): Problem[] {
  const { scheme, current, last, name } = pkg;

  const earlier = [...pluck(pkg.releases, 'version'), ...(current ? [current] : [])];
  const objections = pkg.manifests.flatMap(
    // A detector of the user's own has codes of its own.
    (manifest) => (manifest.check?.(version, { tag, last: last?.version, earlier }) ?? []) as Problem[],
  );
  // 1.5.0-SNAPSHOT is only a placeholder, so any version may follow it. An untagged 1.5.0 may be released as it is.
  const isBelowFiles = current && !current.dev && scheme.compare(version, current) < (isTagged(pkg, current) ? 1 : 0);
  const floor = last && scheme.compare(version, last.version) <= 0 ? last.version : isBelowFiles ? current : undefined;
  if (!floor) return objections;
  const message = `${name} ${version.text} does not come after ${floor.text}.`;
  return [
    { code: 'version-not-forward', message, fix: 'Choose a higher version, or pass --force to go back.' },
    ...objections,
  ];
}
