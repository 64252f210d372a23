// Whether a package's version sites agree with each other and with its tags, and the edits that fix them.
import type { ProjectHistory } from '../plan/context';
import { DESCRIBED } from '../plan/describe';
import { follows } from '../plan/edits';
import { placeholdersFor } from '../plan/placeholders';
import { packageAt } from '../project/layout/configured-layout';
import { isTagged, PLACEHOLDER_VERSION, spellingsOf, spellSite } from '../project/package-version';
import type { Package, Project, Site } from '../project/project';
import { dependsOnVersion, matchWhole } from '../project/sites/site-pattern';
import { startingVersion } from '../releases/base';
import { groupBy, memoized } from '../support/collections';
import { fill, type Placeholders } from '../support/placeholders';
import { warning, type Problem, type Warning } from '../support/problem';
import { lineAt, listed } from '../support/text';
import { build } from '../version/bump';
import { isSameVersion } from '../version/detect-scheme';
import { compareNumbers } from '../version/parts';
import { isStable, type Version } from '../version/scheme';

export interface Mismatch {
  site: Site;
  /** The text that the site should have. */
  text: string;
  problem: Problem;
}

const straysByDir = memoized(({ packages, manifests }: Project) => {
  const owned = new Set(packages.flatMap((pkg) => pkg.manifests));
  return groupBy(
    manifests.filter((manifest) => !owned.has(manifest)),
    ({ dir }) => dir,
  );
});

/**
 * A manifest whose version has drifted is no longer detected as part of the package. It counts if it is published
 * from the package's own folder, or is still at one of its releases.
 */
export function driftedSites(project: Project, pkg: Package): Site[] {
  const strays = straysByDir(project).get(pkg.dir);
  // In a folder that packages share, a stray manifest could be anyone's.
  if (!strays || packageAt(project.packages, pkg.dir) !== pkg) return [];
  return strays.flatMap((manifest) => {
    const { definition, references = [], isPrivate, isSecondary, mayBeUnrelated } = manifest;
    if (!definition || PLACEHOLDER_VERSION.test(definition.text)) return [];
    const wasReleased = pkg.releases.some(({ version }) => version.text === definition.text);
    if (!wasReleased && (isPrivate || isSecondary || mayBeUnrelated)) return [];
    return [definition, ...references].map((site) => spellSite(site, manifest, pkg.scheme, pkg.current));
  });
}

/** `isOnTag` says whether the file is, or will be, part of the tagged commit. */
export function findMismatches(
  context: ProjectHistory,
  pkg: Package,
  sites: readonly Site[],
  isOnTag: (path: string) => boolean = () => false,
): Mismatch[] {
  const { files } = context.project;
  const { current, last } = pkg;
  // 1.5.0-dev sorts before 1.5.0-rc.1, but may be the development version that followed it.
  const isNextDevelopment =
    current?.dev && !current.pre && last?.version.pre && compareNumbers(current.release, last.version.release) === 0;
  const version = isNextDevelopment ? current : startingVersion(pkg);
  if (!version) return [];
  const source =
    version === pkg.current && pkg.definition
      ? pkg.definition.path
      : version === pkg.last?.version
        ? `the tag ${pkg.last.tag.name}`
        : 'the "versionCommand"';
  const valuesAt = (at: Version): Placeholders => ({ notes: '', ...placeholdersFor(context, pkg, at) });
  const spellings = spellingsOf(pkg, version).map(valuesAt);
  const [values = valuesAt(version)] = spellings;
  const isBetweenReleases = !isStable(version) && !isTagged(pkg, version);

  return sites.flatMap((site) => {
    const { path, template, postRelease } = site;
    // A date or a build counter has no one right value.
    if (!dependsOnVersion(template) || !follows(site, version)) return [];
    const released: [string, Placeholders] = [template, values];
    const following: [string, Placeholders] | undefined =
      postRelease === false
        ? pkg.last && [template, valuesAt(pkg.last.version)]
        : postRelease === undefined
          ? undefined
          : [postRelease, values];
    const mustBeReleased = site.isListed && postRelease && isOnTag(path);
    const mayFollow = following && (postRelease ? !mustBeReleased : !isStable(version));
    const accepted = mayFollow ? [released, following] : [released];
    // The `describe` style is based on the last tag.
    if (last && template.includes(DESCRIBED)) accepted.push([template, valuesAt(last.version)]);
    if (site.pattern !== undefined) accepted.push([site.pattern, values]);
    accepted.push(...spellings.map((other): [string, Placeholders] => [template, other]));
    if (accepted.some((expected) => matchWhole(site.text, ...expected))) return [];

    const isFollowing = isBetweenReleases || (site.isListed && postRelease && isPastTag(context, pkg));
    const filled = fill(...((isFollowing && !mustBeReleased && following) || released));
    const text = site.adjust?.(filled, version, version) ?? filled;
    // Each file may spell a pre-release in its own way.
    if (text === site.text || (!isStable(version) && isSameVersion(site.text, text))) return [];
    const file = files.readAny(path);
    const line = lineAt(file?.text ?? '', site.start);
    const cause = !file
      ? `${path} does not exist`
      : `${site.text}${text}`.includes('\n')
        ? `${path}:${line} is out of date`
        : `${path}:${line} has "${site.text}" instead of "${text}"`;
    const why = mustBeReleased ? `this commit is the release ${version.text}` : `${source} says ${version.text}`;
    const message = `${cause}: ${why}.`;
    return [
      {
        site,
        text,
        problem: { code: 'version-mismatch', message, fix: 'Run release-wizard check --fix.', path, line },
      },
    ];
  });
}

/** Whether the main branch has commits after the tag of the current version. */
function isPastTag({ project: { head, branchKind } }: ProjectHistory, pkg: Package): boolean {
  const { current, last } = pkg;
  return (
    branchKind.kind === 'main' && current !== undefined && isTagged(pkg, current) && last?.tag.commit !== head.commit
  );
}

/**
 * The listed files that still have their released value, although they should have their `postRelease` value by now.
 */
export function unopenedSites(
  context: ProjectHistory,
  pkg: Package,
  sites: readonly Site[],
): (Omit<Mismatch, 'problem'> & { warning: Warning })[] {
  if (!isPastTag(context, pkg)) return [];
  const values = placeholdersFor(context, pkg, pkg.current);
  return sites.flatMap((site) => {
    const { path, template, postRelease, isListed } = site;
    if (
      !isListed ||
      !postRelease ||
      !matchWhole(site.text, template, values) ||
      matchWhole(site.text, postRelease, values)
    )
      return [];
    const text = fill(postRelease, values);
    const message = `${path} still has "${site.text}", and between releases it should have "${text}".`;
    return { site, text, warning: warning('outdated-site', message, 'Run release-wizard check --fix.', { path }) };
  });
}

/** 1.2.0 for a SemVer project at 1.2, unless its tags or its manifest's format use two numbers. */
export function completedVersion({ current, definition, scheme, releases, manifests }: Package): Version | undefined {
  const isFreeForm = definition?.template !== undefined || (manifests[0]?.scheme ?? 'semver') !== 'semver';
  if (scheme.name !== 'semver' || !definition || isFreeForm || current?.release.length !== 2) return undefined;
  if (releases.some(({ version }) => version.release.length === 2)) return undefined;
  return build({ ...current, release: [...current.release, 0] }, scheme);
}

/** Problems with the tags, which `check --fix` cannot fix. */
export function checkTags({ packages, head }: Project, isCommitted: (path: string) => boolean): Problem[] {
  const byFormat = groupBy(packages, ({ tagFormat, name }) => fill(tagFormat, { name, version: '${version}' }));
  const shared = [...byFormat]
    .filter(([, sharing]) => sharing.length > 1)
    .map(([format, sharing]): Problem => ({
      code: 'shared-tag',
      message: `${listed(sharing.map(({ name, dir }) => `${name} (${dir || '.'})`))} would share the tags ${format}.`,
      fix: 'Give each its own "name" or "tagFormat" under "packages".',
    }));
  const mismatched = packages.flatMap((pkg): Problem[] => {
    const { name, current, last, definition, scheme } = pkg;
    if (!current || !last || (isTagged(pkg, current) && scheme.compare(current, last.version) >= 0)) return [];
    const isBehind = scheme.compare(current, last.version) < 0;
    if (isBehind ? definition : last.tag.commit !== head.commit || !definition || !isCommitted(definition.path))
      return [];
    return [
      {
        code: 'tag-mismatch',
        message: `${name} is at ${current.text}, and ${isBehind ? 'its last release is' : 'this commit is tagged'} ${last.tag.name}.`,
        fix: `Correct the version, or run release-wizard tag delete ${last.tag.name}.`,
        path: definition?.path,
      },
    ];
  });
  return [...shared, ...mismatched];
}
