// scriv: a file in `changelog.d/` is a piece of a changelog, with entries under headings such as "Added".
import type { SourceFile } from '../../../files/project-files';
import { DataNode } from '../../../formats/node';
import { joinPath } from '../../../support/paths';
import { fragmentsIn, textOfFragment, type Fragment, type FragmentReader } from './fragment';

const CATEGORIES = ['Removed', 'Added', 'Changed', 'Deprecated', 'Fixed', 'Security'];
const MARKDOWN = { comment: /<!--[^]*?-->/g, heading: /^ {0,3}#+[ \t]+(.+?)(?:[ \t]+#+)?[ \t]*$/m };
const RST = {
  comment: /^\.\.(?:[ \t](?!_|\[|[\w-]+::).*)?$/gm,
  // With any of the usual rules, which may also stand above the title.
  heading: /^(?:[-=.~^"'*+#]{3,}[ \t]*\n)?(?![-*+] )(\S.*)\n[-=.~^"'*+#]{3,}[ \t]*$/m,
};

export const readScriv: FragmentReader = async (files, dir, config) => {
  const root = config
    ? (await files.parse(config, config.path.endsWith('.toml') ? 'toml' : 'ini')).root
    : DataNode.missing;
  const settings = [root.get('tool', 'scriv'), root.get('tool.scriv'), root.get('scriv')].find(({ exists }) => exists);
  const setting = (key: string): string | undefined => settings?.get(key).value;
  const folder = joinPath(dir, setting('fragment_directory') ?? 'changelog.d');
  const { globMatcher } = await import('../../../support/globs');
  const isSkipped = globMatcher([setting('skip_fragments') ?? 'README.*']);
  const isFragment = (name: string): boolean => /\.(md|rst)$/.test(name) && !isSkipped(name);
  const sources = fragmentsIn(files, folder, isFragment);
  const listed = setting('categories')?.split(/\s*[,\n]\s*/) ?? settings?.get('categories').values ?? [];
  const order = [undefined, ...(listed.length > 0 ? listed : CATEGORIES)];
  const rankOf = ({ section }: Fragment): number => (order.includes(section) ? order.indexOf(section) : order.length);
  const changelog = setting('changelog') ?? setting('output_file');
  return {
    entries: sources.flatMap(entriesIn).sort((a, b) => rankOf(a) - rankOf(b)),
    files: sources,
    changelog: changelog && joinPath(dir, changelog.replace('${config:format}', setting('format') ?? 'rst')),
    dirs: [folder],
    isFragment,
    unsupported: [],
  };
};

function entriesIn(file: SourceFile): Fragment[] {
  const { comment, heading } = file.path.endsWith('.md') ? MARKDOWN : RST;
  // Splitting at a pattern with a group gives text, title, text, title, and so on.
  const pieces = textOfFragment(file).replace(comment, '').split(heading);
  return pieces.flatMap((body, index) => {
    const section = pieces[index - 1]?.trim();
    if (index % 2 === 1) return [];
    return body
      .split(/^[-*+](?:[ \t]+|$)/m)
      .map((text) => text.replace(/^ {2}/gm, '').trim())
      .filter(Boolean)
      .map((text) => ({ path: file.path, type: section?.toLowerCase() ?? '', section, text }));
  });
}
