// changie: a YAML file in `.changes/unreleased/` has a kind and a body, and `.changie.yaml` says how it is written.
import type { SourceFile } from '../../../files/project-files';
import { DataNode } from '../../../formats/node';
import { baseOf, dirOf, joinPath } from '../../../support/paths';
import { refusal } from '../../../support/problem';
import { printable } from '../../../support/text';
import { LEVELS } from '../../../version/scheme';
import { fragmentsIn, type Fragment, type FragmentReader } from './fragment';

const FIELD = /\{\{-? *\.([\w.]+) *-?\}\}/g;
/** The one piece of Go's template language that most formats use besides fields. */
const CONDITION = /\{\{-? *if \.([\w.]+) *-?\}\}([^]*?)\{\{-? *end *-?\}\}/g;

export const readChangie: FragmentReader = async (files, dir, config) => {
  const settings = config ? (await files.parse(config, 'yaml')).root : DataNode.missing;
  const setting = (key: string): string | undefined => settings.get(key).value;
  const changesDir = joinPath(dir, setting('changesDir') ?? '.changes');
  const folder = joinPath(changesDir, setting('unreleasedDir') ?? 'unreleased');
  const isFragment = (name: string): boolean => /\.ya?ml$/.test(name);
  // Each of changie's "projects" has a version of its own, which nothing here ties to a package.
  const hasProjects = settings.get('projects').items.length > 0;
  const sources = hasProjects ? [] : fragmentsIn(files, folder, isFragment);
  const [kinds, components] = [settings.get('kinds').items, settings.get('components').values];
  const unsupported = new Set(hasProjects ? ['projects'] : []);

  const read = async (file: SourceFile): Promise<Fragment & { rank: number; time: string }> => {
    const { root } = await files.parse(file, 'yaml');
    const [type = '', body, part, time = ''] = ['kind', 'body', 'component', 'time'].map((key) => root.get(key).value);
    const kind = kinds.find((node) => [node.get('key').value, node.get('label').value].includes(type));
    if ((kinds.length > 0 && !kind) || (body === undefined && kind?.get('skipBody').value !== 'true')) {
      const cause =
        kinds.length > 0 && !kind ? `has the kind "${type}", which ${config?.path} does not list` : 'has no body';
      throw refusal('invalid-change-file', `${file.path} ${cause}.`, 'Correct the file, or delete it.', {
        path: file.path,
      });
    }
    const section = kind?.get('label').value;
    const valueOf = (field: string): string | undefined =>
      field.startsWith('Custom.')
        ? (root.get('custom', field.slice('Custom.'.length)).value ?? '')
        : { Body: body?.trim() ?? '', Kind: section ?? '', Component: part ?? '' }[field];
    const format = (kind?.get('changeFormat').value ?? setting('changeFormat') ?? '* {{.Body}}')
      .replace(CONDITION, (whole, field: string, inner: string) =>
        /\{\{-? *(if|else|range)/.test(inner) ? whole : valueOf(field) ? inner : '',
      )
      .replace(/^\s*[-*+] +/, '');
    const isUnderstood = !format
      .replace(FIELD, (whole, field: string) => (valueOf(field) === undefined ? whole : ''))
      .includes('{{');
    if (!isUnderstood) unsupported.add('changeFormat');
    const text = isUnderstood ? format.replace(FIELD, (_, field: string) => valueOf(field) ?? '') : (body ?? '');
    return {
      path: file.path,
      type: type.toLowerCase(),
      section: setting('kindFormat') ? section : undefined,
      part: setting('componentFormat') ? part : undefined,
      text: printable(text).trim(),
      level: [...LEVELS, 'none' as const].find((level) => level === kind?.get('auto').value),
      rank: components.indexOf(part ?? '') * kinds.length + (kind ? kinds.indexOf(kind) : 0),
      time,
    };
  };
  const entries = await Promise.all(sources.map(read));
  const earlier = files.tracked.filter((path) => dirOf(path) === changesDir).map(baseOf);
  const prefix = earlier.some((name) => /^\d+\.\d/.test(name)) ? '' : 'v';
  return {
    entries: entries.sort((a, b) => a.rank - b.rank || a.time.localeCompare(b.time)),
    files: sources,
    changelog: joinPath(dir, setting('changelogPath') ?? 'CHANGELOG.md'),
    dirs: [folder],
    isFragment,
    releaseFile: (version) => joinPath(changesDir, `${prefix}${version}.${setting('versionExt') ?? 'md'}`),
    unsupported: [...unsupported],
  };
};
