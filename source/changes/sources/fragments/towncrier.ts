// towncrier: a file such as `14.feature.rst` holds the text, and its name holds the issue and the type.
import { DataNode } from '../../../formats/node';
import { groupBy, isDefined, pluck } from '../../../support/collections';
import { baseOf, joinPath } from '../../../support/paths';
import { capitalized } from '../../../support/text';
import { fragmentsIn, textOfFragment, type FragmentReader } from './fragment';

interface FragmentType {
  type: string;
  title: string;
  showsText: boolean;
}

const DEFAULT_TYPES: FragmentType[] = [
  { type: 'feature', title: 'Features', showsText: true },
  { type: 'bugfix', title: 'Bugfixes', showsText: true },
  { type: 'doc', title: 'Improved Documentation', showsText: true },
  { type: 'removal', title: 'Deprecations and Removals', showsText: true },
  { type: 'misc', title: 'Misc', showsText: false },
];
const WRAP_WIDTH = 79;

export const readTowncrier: FragmentReader = async (files, dir, config) => {
  const settings = config ? (await files.parse(config, 'toml')).root.get('tool', 'towncrier') : DataNode.missing;
  const setting = (key: string): string | undefined => settings.get(key).value;
  const types = typesOf(settings);
  const typeAt = (name: string): number =>
    name.split('.').findLastIndex((word, index) => index > 0 && types.some(({ type }) => type === word));
  const isFragment = (name: string): boolean => typeAt(name) > 0 && name !== baseOf(setting('template') ?? '');
  const directory = setting('directory');
  const sections = (settings.get('section').exists ? settings.get('section').items : [DataNode.missing]).map(
    (section) => {
      const path = section.get('path').value ?? '';
      const folder =
        directory === undefined
          ? [setting('package_dir') ?? '', setting('package') ?? '', path, 'newsfragments']
          : [directory, path];
      const own = joinPath(dir, ...folder);
      return { part: section.get('name').value || undefined, dir: own, sources: fragmentsIn(files, own, isFragment) };
    },
  );

  const formatIssue = (issue: string): string =>
    setting('issue_format')?.replaceAll('{issue}', () => issue) ?? (/^\d+$/.test(issue) ? `#${issue}` : issue);
  const entries = sections.flatMap(({ part, sources }) =>
    types.flatMap(({ type, title, showsText }) => {
      const own = sources.flatMap((file) => {
        const words = baseOf(file.path).split('.');
        const at = typeAt(baseOf(file.path));
        const issue = words
          .slice(0, at)
          .join('.')
          .replace(/^0+(?=\d+$)/, '');
        const isOrphan = issue.startsWith(setting('orphan_prefix') || '+');
        const text = showsText || isOrphan ? textOfFragment(file) : '';
        return words[at] === type ? [{ path: file.path, text, issue: isOrphan ? undefined : issue }] : [];
      });
      // Fragments with the same text are one entry, with all their issues. Those with no issue come last.
      return [...groupBy(own, ({ text }) => text)]
        .map(([text, same]) => ({
          text,
          path: same[0].path,
          issues: pluck(same, 'issue').filter(isDefined).sort(byIssue),
        }))
        .sort((a, b) => byIssue(a.issues[0], b.issues[0]) || (a.text < b.text ? -1 : 1))
        .map(({ text, path, issues }) => {
          const links = issues.map(formatIssue).join(', ');
          const whole = text && links ? `${text} (${links})` : text || links;
          return { path, type, section: title, part, text: setting('wrap') === 'true' ? wrapped(whole) : whole };
        });
    }),
  );
  const isSingleFile = setting('single_file') !== 'false';
  return {
    entries,
    files: sections.flatMap(({ sources }) => sources),
    changelog: isSingleFile ? joinPath(dir, setting('filename') ?? 'NEWS.rst') : undefined,
    dirs: pluck(sections, 'dir'),
    isFragment,
    unsupported: [
      ...(/^(towncrier:|$)/.test(setting('template') ?? '') ? [] : ['template']),
      ...['all_bullets', 'single_file'].filter((key) => setting(key) === 'false'),
    ],
  };
};

function typesOf(settings: DataNode): FragmentType[] {
  const typeOf = (type: string, node: DataNode): FragmentType => ({
    type,
    title: node.get('name').value ?? capitalized(type),
    showsText: node.get('showcontent').value !== 'false',
  });
  const tables = settings.get('fragment').entries.toSorted(([a], [b]) => (a < b ? -1 : 1));
  if (tables.length > 0) return tables.map(([type, node]) => typeOf(type, node));
  const listed = settings.get('type').items;
  return listed.length > 0
    ? listed.map((node) => typeOf(node.get('directory').value ?? node.get('name').value?.toLowerCase() ?? '', node))
    : DEFAULT_TYPES;
}

/** Names come first, then numbers, then no issue. */
function byIssue(a: string | undefined, b: string | undefined): number {
  const rankOf = (issue: string | undefined): number =>
    issue === undefined ? Number.MAX_SAFE_INTEGER : /^\d+$/.test(issue) ? Number(issue) : -1;
  return rankOf(a) - rankOf(b) || (a ?? '').localeCompare(b ?? '', 'en', { numeric: true });
}

/** The bullet or the indent takes two columns of each line. */
function wrapped(text: string): string {
  const line = new RegExp(`(?=.{${WRAP_WIDTH - 1}})(.{1,${WRAP_WIDTH - 2}}(?<! )|\\S+) +`, 'y');
  return text.replace(/.+/g, (whole) => {
    const lines: string[] = [];
    let from = 0;
    for (let match; (match = line.exec(whole)); from = line.lastIndex) lines.push(match[1] ?? '');
    return [...lines, whole.slice(from)].join('\n');
  });
}
