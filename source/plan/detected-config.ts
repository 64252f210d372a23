// Turns what was detected and learned into explicit config settings.
import type { Config, VersioningConfig } from '../config/schema';
import type { Conventions, Package } from '../project/project';
import { hasNamePlaceholder } from '../releases/tag-format';
import { isWithin, relativeTo } from '../support/paths';
import { SCHEME_NAMES } from '../version/schemes';
import type { ReleaseContext } from './context';
import { historyOf } from './next-version';

/** For a config file in `dir`. Manifests and tracking lines are left to detection, which keeps up with them. */
export function detectedConfig(
  context: ReleaseContext,
  learned: ReadonlyMap<Package, Conventions>,
  dir: string,
): Config {
  const { packages, cwdPackage } = context.project;
  const versioningOf = (pkg: Package, from: string): VersioningConfig => {
    const { changelog } = historyOf(context, pkg);
    const calendar = /^calver (.*)/.exec(pkg.scheme.name)?.[1];
    return {
      scheme: calendar === undefined ? SCHEME_NAMES.find((name) => name === pkg.scheme.name) : { calver: calendar },
      tagFormat: pkg.tagFormat,
      changelog: changelog?.text && isWithin(from, changelog.path) ? relativeTo(from, changelog.path) : undefined,
    };
  };
  const own = packages.filter((pkg) => isWithin(dir, pkg.dir));
  const only = cwdPackage && (packages.length === 1 || own.length <= 1) ? cwdPackage : undefined;
  if (only) {
    const { commitMessage, tagMessage, postRelease, postReleaseMessage } = learned.get(only) ?? {};
    const { scheme, ...others } = versioningOf(only, dir);
    return {
      ...(packages.length === 1 && { scheme }),
      ...others,
      commitMessage,
      tagMessage,
      postRelease,
      postReleaseMessage,
    };
  }
  // No "packages" list is written: it would replace detection, and miss packages that are added later.
  const formats = new Set(
    own.filter(({ isMain }) => !isMain).map(({ tagFormat, name }) => tagFormat.replace(name, '${name}')),
  );
  const [format = ''] = formats;
  if (cwdPackage) return { tagFormat: cwdPackage.tagFormat, changelog: versioningOf(cwdPackage, dir).changelog };
  return formats.size === 1 && hasNamePlaceholder(format) ? { tagFormat: format } : {};
}
