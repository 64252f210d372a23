import { posix } from 'node:path';
import { isSplit } from '../../config/changelog-path';
import { merged } from '../../config/merge';
import type { PackageSettings, VersioningConfig } from '../../config/schema';
import { hasNamePlaceholder } from '../../releases/tag-format';
import { groupBy, memoized } from '../../support/collections';
import { ancestorsOf, joinPath } from '../../support/paths';
import { usageError } from '../../support/problem';
import type { Package, PackageLayout, Project } from '../project';
import { detectLayout } from './detect-layout';
import type { LayoutInput } from './input';
import { withFormerName } from './renames';

const byFolder = memoized((packages: readonly PackageLayout[]) => groupBy(packages, ({ dir }) => dir));

/** The innermost packages that contain a folder. There are several only if the config lists them in one folder. */
function innermost<T extends PackageLayout>(packages: readonly T[], dir: string): T[] {
  const nearest = ancestorsOf(dir).find((folder) => byFolder(packages).has(folder));
  return packages.filter((pkg) => pkg.dir === nearest);
}

/** The packages that a folder belongs to: the innermost ones that contain it, else the main one or the only one. */
export function packagesAt<T extends PackageLayout>(packages: readonly T[], dir: string): T[] {
  const inner = innermost(packages, dir);
  return inner.length > 0 ? inner : packages.filter(({ isMain }) => isMain || packages.length === 1).slice(0, 1);
}

/** None if several share the folder. */
export function packageAt<T extends PackageLayout>(packages: readonly T[], dir: string): T | undefined {
  const [first, second] = packagesAt(packages, dir);
  return second ? undefined : first;
}

/** The packages that a command means if it names none: those of the working folder, else all. */
export function packagesHere({ packages, cwd, cwdPackage }: Project): Package[] {
  if (cwdPackage) return [cwdPackage];
  const sharing = cwd === '' ? [] : innermost(packages, cwd);
  return sharing.length > 0 ? sharing : packages;
}

/** The packages as listed in the config, or else as detected, each with the settings that hold for it. */
export async function resolveLayout(input: LayoutInput): Promise<PackageLayout[]> {
  const { config, dir, cwd, options, otherTools } = input.checkout;
  const layouts = withDistinctNames(
    (config.packages
      ? (await import('./listed-packages')).listedPackages(config.packages, input)
      : await detectLayout(input)
    ).map((layout) => withFormerName(layout, input.renames?.get(layout.dir))),
  );
  const configPackage = packageAt(layouts, dir);
  const orphanKey = configPackage ? undefined : (['files', 'versionCommand'] as const).find((key) => config[key]);
  if (orphanKey) {
    throw usageError(
      'invalid-config',
      `"${orphanKey}" is set for the whole repository, which has no version of its own.`,
      'Move it into an entry of "packages".',
    );
  }
  // `--tag-format` is for the package in the working folder, and `tagFormat` for the one in the config's folder.
  const tagOwner = options.config?.tagFormat === undefined ? configPackage : packageAt(layouts, cwd);
  const shared: VersioningConfig = {
    scheme: config.scheme,
    postRelease: config.postRelease,
    firstVersion: config.firstVersion,
    belowOne: config.belowOne,
    scopes: config.scopes,
    // Packages cannot share one file, but each can have a file for each version in its own folder.
    changelog: typeof config.changelog === 'string' && !isSplit(config.changelog) ? undefined : config.changelog,
  };
  const refined =
    (config.packageSettings ?? otherTools?.leader?.packageSettings)
      ? (await import('./package-settings')).refineLayouts(layouts, input)
      : layouts.map((layout): { layout: PackageLayout; own: PackageSettings } => ({ layout, own: {} }));
  return refined.map(({ layout, own }, index) => {
    const [isConfigPackage, isTagOwner] = [configPackage, tagOwner].map((other) => other === layouts[index]);
    const settingsDir = isConfigPackage && !layout.settings.versionCommand ? dir : layout.dir;
    const { files: _, ...theirs } = layout.toolSettings ?? {};
    // Weakest first.
    const levels = [
      rebased(theirs, dir, settingsDir),
      isConfigPackage ? rebased(config, dir, settingsDir) : shared,
      rebased(layout.settings, layout.dir, settingsDir),
      rebased(own, dir, settingsDir),
    ];
    const files = levels.toReversed().flatMap((level) => level.files ?? []);
    const settings = {
      ...levels.reduce(merged),
      ...(files.length > 0 && { files }),
      ...(options.config?.changelog === false && { changelog: false }),
    };
    const sharedFormat = isTagOwner || hasNamePlaceholder(config.tagFormat ?? '') ? config.tagFormat : undefined;
    const tagFormat =
      own.tagFormat ?? layout.settings.tagFormat ?? sharedFormat ?? theirs.tagFormat ?? layout.tagFormat;
    const watch = (own.watch ?? theirs.watch ?? []).map((glob) =>
      glob.replace(/^!?/, (sign) => sign + (dir && `${dir}/`)),
    );
    return {
      ...layout,
      settings,
      settingsDir,
      watch: [...layout.watch, ...watch],
      tagFormat,
      replacedTagFormat: tagFormat === layout.tagFormat ? undefined : layout.tagFormat,
    };
  });
}

/** The same settings, with their paths starting from another folder. */
function rebased(settings: VersioningConfig, from: string, to: string): VersioningConfig {
  const moved = (path: string): string => joinPath(posix.relative(`/${to}`, `/${from}`), path);
  const { changelog, files } = settings;
  return {
    ...settings,
    ...(typeof changelog === 'string' && { changelog: moved(changelog) }),
    ...(files && {
      files: files.map((entry) => ({
        ...entry,
        path: moved(entry.path),
        ...(entry.templateFile && { templateFile: moved(entry.templateFile) }),
      })),
    }),
  };
}

/** Packages are selected by name, so if two share a name, the later one is named after its folder. */
function withDistinctNames(layouts: PackageLayout[]): PackageLayout[] {
  const byName = groupBy(layouts, ({ name }) => name);
  return layouts.map((layout) =>
    byName.get(layout.name)?.[0] === layout
      ? layout
      : { ...layout, name: layout.dir === layout.name ? `./${layout.dir}` : layout.dir },
  );
}
