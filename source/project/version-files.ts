// Finds version files with no valid version in them. No detector reads those, so they would be ignored silently.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { plainVersion } from '../detectors/plain-file';
import { DEFINITION, sitesMatching } from '../detectors/sites';
import type { ProjectFiles } from '../files/project-files';
import { lineEnding } from '../formats/span';
import { stemOf, tagFamilies } from '../releases/tag-format';
import { sole } from '../support/collections';
import { isIgnoredPath } from '../support/path-kind';
import { baseOf, dirOf, joinPath } from '../support/paths';
import { warning, type Problem, type Warning } from '../support/problem';
import type { Package, Project, Site } from './project';

const NAMES = ['.version', 'VERSION', 'version', 'version.txt', 'VERSION.txt'];

interface InvalidFile {
  problem: Problem;
  /** Where a version belongs. */
  site: Site;
}

/** The invalid version files in a package's folder, except those that the config lists. */
export function invalidVersionFiles(
  pkg: Package,
  files: ProjectFiles,
  isExcluded: (path: string) => boolean,
): InvalidFile[] {
  const { dir, settings, settingsDir, sites } = pkg;
  if (settings.versionCommand) return [];
  return NAMES.map((name) => joinPath(dir, name)).flatMap((path) => {
    if (!files.isTracked(path) || isExcluded(path) || sites.some((site) => site.path === path)) return [];
    if (settings.files?.some((entry) => joinPath(settingsDir, entry.path) === path)) return [];
    return invalidFile(path, files, pkg) ?? [];
  });
}

/**
 * The invalid version files of folders that would otherwise be packages: tags are named after the folder, or a sibling
 * folder is a package with such a file.
 */
export function lostModules(
  project: Pick<Project, 'files' | 'packages' | 'tags' | 'cwd' | 'config' | 'isExcluded'>,
): Problem[] {
  const { files, packages, tags, cwd, config, isExcluded } = project;
  if (config.packages) return [];
  const stems = new Set(tagFamilies(tags).map(stemOf));
  // Most projects have one family of tags and a manifest, and need no search.
  const modules = packages.flatMap(({ definition }) =>
    definition && NAMES.includes(baseOf(definition.path)) ? definition.path : [],
  );
  if (modules.length === 0 && [...stems].every((stem) => stem === '')) return [];
  const isModule = (path: string, dir: string): boolean =>
    stems.has(dir) ||
    stems.has(baseOf(dir)) ||
    modules.some((other) =>
      other === '.version'
        ? baseOf(path) === other
        : dirOf(other) !== '' && joinPath(dirOf(dirOf(other)), baseOf(dir), baseOf(other)) === path,
    );
  return files.tracked.flatMap((path) => {
    if (!NAMES.includes(baseOf(path)) || isExcluded(path) || isIgnoredPath(path, cwd)) return [];
    const dir = dirOf(path);
    const isTaken = packages.some((pkg) => pkg.dir === dir || pkg.sites.some((site) => dirOf(site.path) === dir));
    return (dir !== '' && !isTaken && isModule(path, dir) && invalidFile(path, files)?.problem) || [];
  });
}

/** With no tag and no version, a first release starts anew. So name the files that may hold the real version. */
export function unusedVersionFiles(project: Pick<Project, 'files' | 'packages' | 'cwd' | 'isExcluded'>): Warning[] {
  const { files, packages, cwd, isExcluded } = project;
  const pkg = sole(packages);
  if (!pkg || pkg.current || pkg.releases.length > 0 || pkg.settings.files) return [];
  return files.tracked.flatMap((path) => {
    if (!NAMES.includes(baseOf(path)) || isExcluded(path) || isIgnoredPath(path, cwd)) return [];
    const version = /^\s*(v?\d+\.\d\S*)/.exec(files.peek(path))?.[1];
    const message = `Left alone: ${path} holds ${version}, but nothing shows that it is the project's version.`;
    const fix = 'If it is, list it under "files" with "source": true. If not, list it under "exclude".';
    return version ? warning('left-alone', message, fix, { path }) : [];
  });
}

/** A script, or a template such as `@VERSION@`, is no version file. */
function invalidFile(path: string, files: ProjectFiles, pkg?: Package): InvalidFile | undefined {
  const whole = files.peek(path);
  if (/^<{7} [^]*^>{7} /m.test(whole)) {
    const message = `${path} holds the markers of a merge conflict.`;
    return {
      problem: { code: 'invalid-version', message, fix: 'Leave only the right version there, and commit it.', path },
      site: {
        path,
        start: 0,
        end: whole.trimEnd().length,
        text: whole.trimEnd(),
        reason: DEFINITION,
        template: '${version}',
      },
    };
  }
  const [line, more] = sitesMatching({ path, text: whole, encoding: 'utf-8' }, /^[ \t]*([^\s#](?:.*\S)?)/m, DEFINITION);
  const text = line?.text ?? '';
  // Beside a manifest, a lone number is that of a format or a build.
  const isSomethingElse =
    more || whole.startsWith('#!') || /[$@{%<]/.test(text) || (pkg?.definition && /^\d+$/.test(text));
  // A submodule or a file outside a sparse checkout has no text either.
  const isUnread = whole === '' && !statSync(join(files.root, path), { throwIfNoEntry: false })?.isFile();
  if (isSomethingElse || isUnread || (line && plainVersion(path, files))) return undefined;
  const message = `${path} ${line ? `holds "${text.slice(0, 60)}", which is not a version` : 'holds no version'}.`;
  const fix = `Write a version such as ${pkg?.scheme.example ?? '1.4.0'} there, or list the file under "exclude".`;
  return {
    problem: { code: 'invalid-version', message, fix, path },
    site: line
      ? { ...line, template: '${version}' }
      : { path, start: 0, end: 0, text, reason: DEFINITION, template: `\${version}${lineEnding(whole)}` },
  };
}
