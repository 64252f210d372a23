// A package's news fragments, which count like change files.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { levelOfTitle } from '../../commits/categories';
import { type Change } from '../../commits/change';
import { ruleFinder } from '../../commits/change-rules';
import { commandList } from '../../config/command-list';
import type { ProjectFiles } from '../../files/project-files';
import type { Package, Project } from '../../project/project';
import { isDefined, pluck } from '../../support/collections';
import { baseOf, joinPath } from '../../support/paths';
import { warning, type Warning } from '../../support/problem';
import { commandLine } from '../../support/run-command';
import { firstLine, listed } from '../../support/text';
import { untrackedWarnings } from './change-files';
import { withTags } from './changelog-tags';
import { readFragments } from './fragments/find-tool';
import type { Fragments } from './fragments/fragment';
import type { WrittenChanges } from './written-changes';

/** The folder's other files: a README, the tool's template and settings, and hidden ones. */
const NO_FRAGMENT = /^([._]|readme|template)|\.(j2|jinja2?|ini|toml)$/i;

/** The package's written changes, with its fragments among them. */
export async function withFragments(project: Project, pkg: Package, written: WrittenChanges): Promise<WrittenChanges> {
  const { files, config, repository } = project;
  const fragments =
    (await readFragments(files, pkg.dir, written.changelog)) ??
    (pkg.isMain && pkg.dir !== '' ? await readFragments(files, '', written.changelog) : undefined);
  if (!fragments) return written;
  const { tool, entries, unsupported } = fragments;
  const file =
    fragments.changelog === undefined || pkg.settings.changelog === false || typeof pkg.settings.changelog === 'string'
      ? written.changelog
      : (files.read(fragments.changelog) ??
        written.changelog ??
        (entries.length > 0
          ? { path: files.locate(fragments.changelog), text: '', encoding: 'utf-8' as const }
          : undefined));
  const changelog = file && withTags(file, pkg);
  // If a hook has the tool build the changelog, or there is no changelog to put them in, the fragments stay.
  const isRunByHook = hookLines(project, pkg).some((line) => fragments.builds.test(line));
  const isUsedUp = changelog !== undefined && !isRunByHook;
  const warnings = [...written.warnings, ...strayFiles(files, fragments)];
  if (!isRunByHook && unsupported.length > 0 && (entries.length > 0 || unsupported.includes('projects'))) {
    const message = `${tool}'s setting ${listed(unsupported.map((key) => `"${key}"`))} is not followed.`;
    warnings.push(warning('fragment-setting', message, `To get ${tool}'s own output, run it in a hook.`));
  }
  if (entries.length === 0) return { ...written, changelog, warnings };

  const findRule = ruleFinder(config);
  const changes = entries.map(({ path, type, section, part, text, level: given }): Change => {
    const rule = findRule({ subject: firstLine(text), types: [type] });
    const level = rule?.bump ?? given ?? levelOfTitle(type) ?? 'patch';
    return {
      source: path,
      kind: 'fragment',
      type,
      description: text,
      section: rule?.section === true ? section : (rule?.section ?? section),
      part,
      level: level === 'none' ? undefined : level,
      basis: rule?.bump
        ? `"changeTypes" gives it the bump ${rule.bump}`
        : `it is a news fragment${type && ` of the type ${type}`}`,
      isExplicit: (rule?.bump ?? given) !== undefined,
    };
  });
  // A pre-release keeps its fragments, so they are left out of the next pre-release's changes.
  const prereleased =
    pkg.last && pkg.last !== pkg.lastStable
      ? pluck(await repository.reader.treeEntries(pkg.last.tag.commit, pluck(entries, 'path')), 'path')
      : [];
  const bumps = new Map([[pkg.name, 'none' as const]]);
  return {
    ...written,
    warnings,
    changes: [...changes, ...written.changes],
    prereleased: new Set([...written.prereleased, ...prereleased]),
    changeFiles: [
      ...written.changeFiles,
      ...(isUsedUp ? fragments.files.map((file) => ({ file, bumps, note: '' })) : []),
    ],
    changelog: isRunByHook ? undefined : changelog,
    releaseFile: isUsedUp ? fragments.releaseFile : undefined,
  };
}

/** The hooks and npm scripts that this run will start before the release commit. */
function hookLines({ config: { hooks }, options }: Project, { manifests }: Package): string[] {
  if (options.hooks === false) return [];
  return [
    ...[hooks?.beforeBump, hooks?.afterBump].flatMap((hook) => commandList(hook).map(commandLine)),
    ...manifests.flatMap(({ scripts }) => [scripts?.preversion, scripts?.version].filter(isDefined)),
  ];
}

/** Warns of untracked or misnamed fragments, which would silently miss the release. */
function strayFiles(files: ProjectFiles, { dirs, isFragment, tool }: Fragments & { tool: string }): Warning[] {
  const paths = dirs.flatMap((dir) => {
    const folder = join(files.root, files.locate(dir));
    const found = statSync(folder, { throwIfNoEntry: false })?.isDirectory()
      ? readdirSync(folder, { withFileTypes: true })
      : [];
    return found
      .filter((entry) => entry.isFile() && !NO_FRAGMENT.test(entry.name))
      .map(({ name }) => joinPath(dir, name));
  });
  const untracked = paths.filter((path) => isFragment(baseOf(path)) && !files.isTracked(path));
  const misnamed = paths.filter(
    (path) => !isFragment(baseOf(path)) && files.isTracked(path) && /^[\d+]/.test(baseOf(path)),
  );
  return [
    ...untrackedWarnings(untracked),
    ...(misnamed.length > 0
      ? [
          warning(
            'unused-change-file',
            `Not used, because ${tool} would not recognise it as a news fragment: ${listed(misnamed)}.`,
            'Correct its name.',
            { path: misnamed[0] },
          ),
        ]
      : []),
  ];
}
