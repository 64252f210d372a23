import { printChangeFile } from '../changes/sources/change-files';
import { checksumValues } from '../detectors/pins';
import { LISTED } from '../detectors/sites';
import { setInJson } from '../formats/json-edit';
import { namesOf } from '../project/package-version';
import type { Package, Project, Site } from '../project/project';
import { unique } from '../support/collections';
import { isChangeFile } from '../support/path-kind';
import { fill } from '../support/placeholders';
import { isStable, type Version } from '../version/scheme';
import { spelledLike } from '../version/styles';
import { addAuditLines } from './audit-log';
import { addSection, reopenChangelog } from './changelog-edits';
import { EditBuilder } from './edit-builder';
import { addListEntries } from './list-entries';
import { membersOf } from './member-changelogs';
import type { PackageRelease } from './package-release';
import { movePins } from './pin-edits';
import { updatePreMode } from './pre-mode';
import type { ConfigRewrite } from './remember';
import type { FileEdit } from './step';

export interface PlannedEdits {
  release: FileEdit[];
  /** For the commit that opens the next development version. They start from the released text. */
  postRelease: FileEdit[];
}

export function planEdits(
  project: Project,
  releases: readonly PackageRelease[],
  isLeftOut: (path: string) => boolean,
  config?: ConfigRewrite,
): PlannedEdits {
  const draftFor = (isPostRelease: boolean): FileEdit[] => {
    const draft = new EditBuilder(project.files, isLeftOut);
    for (const release of releases) moveSites(draft, release, isPostRelease ? release.nextDevelopment : undefined);
    for (const release of releases) addKeys(draft, release);
    movePins(draft, project, releases, isPostRelease);
    updateChecksums(draft, project);
    for (const release of releases) {
      addListEntries(draft, project, release);
      for (const own of [release, ...membersOf(project, release)]) addSection(draft, project, own);
      if (isPostRelease) reopenChangelog(draft, release);
    }
    consumeChangeFiles(draft, project, releases);
    updatePreMode(draft, project, releases);
    addAuditLines(draft, project, releases);
    if (config) draft.rewrite(config.path, 'the choices to remember', config.rewrite);
    return draft.edits();
  };
  const release = draftFor(false);
  if (!releases.some(({ nextDevelopment }) => nextDevelopment)) return { release, postRelease: [] };

  const [released, opened] = [release, draftFor(true)].map((edits) => new Map(edits.map((edit) => [edit.path, edit])));
  const postRelease = [...new Map([...(released ?? []), ...(opened ?? [])]).values()].flatMap((edit) => {
    const [before = null, after = null] = [released, opened].map((edits) =>
      edits?.has(edit.path) ? edits.get(edit.path)?.after : edit.before,
    );
    return before === after ? [] : [{ ...edit, before, after, reasons: ['the next development version'] }];
  });
  return { release, postRelease };
}

function moveSites(
  draft: EditBuilder,
  release: PackageRelease,
  nextDevelopment: PackageRelease['nextDevelopment'],
): void {
  const textFor = ({ template, postRelease = template }: Site): string =>
    nextDevelopment && postRelease !== false
      ? fill(postRelease, nextDevelopment.values)
      : fill(template, release.values);
  const { package: pkg, version, conventions } = release;
  for (const site of conventions.sites) {
    const text = inOwnSpelling(textFor(site), site, pkg);
    if (follows(site, version)) draft.replace(site, site.adjust?.(text, version, pkg.current) ?? text);
  }
}

function addKeys(draft: EditBuilder, { package: pkg, version }: PackageRelease): void {
  for (const { path, key } of pkg.newKeys ?? [])
    draft.rewrite(path, LISTED, (text) =>
      // An empty object on one line shows no layout to follow.
      text.trim() === '{}'
        ? text.replace('{}', () => JSON.stringify({ [key]: version.text }))
        : setInJson(text, [key], version.text),
    );
}

/** A file that has `1.0-RC1` where the tag has `1.0-rc.1` keeps its own spelling. */
function inOwnSpelling(text: string, site: Site, { scheme, last }: Package): string {
  const own = site.template === '${version}' && site.text !== last?.version.text ? scheme.parse(site.text) : undefined;
  const version = own?.pre && last && scheme.compare(own, last.version) === 0 ? scheme.parse(text) : undefined;
  return version ? spelledLike(version, own) : text;
}

/** A checksum is recomputed only if one of our rules gives the value that it has now. */
export function updateChecksums(draft: EditBuilder, { manifests, files }: Project): void {
  for (const checksum of manifests.flatMap(({ checksums = [] }) => checksums)) {
    const { site, paths } = checksum;
    if (paths.every((path) => draft.textOf(path) === files.peek(path))) continue;
    const rule = checksumValues(checksum, (path) => files.peek(path)).indexOf(site.text);
    const value = rule === -1 ? undefined : checksumValues(checksum, (path) => draft.textOf(path))[rule];
    if (value !== undefined) draft.replace(site, value);
  }
}

export function follows({ only }: Site, version: Version): boolean {
  return !only || (isStable(version) && (only === 'stable' || !version.release[2]));
}

/** A change file stays for the packages that are not released yet, and through pre-releases for the stable notes. */
function consumeChangeFiles(draft: EditBuilder, { files }: Project, releases: readonly PackageRelease[]): void {
  const stable = releases.filter(({ version }) => isStable(version));
  const released = new Set(stable.flatMap((release) => namesOf(release.package)));
  for (const { file, bumps, note } of unique(stable.flatMap(({ history }) => history.changeFiles))) {
    const remaining = new Map([...bumps].filter(([name]) => !released.has(name)));
    draft.rewrite(file.path, 'a change file that this release uses', () =>
      remaining.size > 0 ? printChangeFile(remaining, note) : null,
    );
  }
  if (stable.length === 0) return;
  for (const path of files.tracked.filter(isChangeFile))
    if (/^\s*---\s+---/.test(files.peek(path))) draft.rewrite(path, 'a change file that names no package', () => null);
}
