// release-please's `extra-files`, as our "files" entries.
import { isRecord } from '../../../support/collections';
import { joinPath } from '../../../support/paths';
import { escapeRegExp } from '../../../support/text';
import type { FileEntry } from '../../file-entry';
import type { Leftovers } from '../leftovers';
import { pythonFormat } from '../templates';
import { asList, asString, type Data, type ToolFolder } from '../translator';

type Entry = Omit<FileEntry, 'path'>;

const VERSION = String.raw`\d+\.\d+\.\d+(?:-[\w.]+)?(?:\+[-\w.]+)?`;

/** A path in a package's options starts from its folder, unless it starts with a slash. */
export const fromRoot = (dir: string, path: string): string =>
  joinPath(path.startsWith('/') ? '' : dir, path.replace(/^\//, ''));

/** With paths from the root. A file that is not there, or has no marker, is passed over, as it is by the tool. */
export async function extraFiles(
  dir: string,
  options: Data,
  folder: ToolFolder,
  left: Leftovers,
): Promise<FileEntry[]> {
  const entries: FileEntry[] = [];
  for (const written of asList(options['extra-files'])) {
    const extra = isRecord(written) ? written : { path: written };
    const pattern = fromRoot(dir, asString(extra.path) ?? '');
    for (const path of extra.glob ? await folder.find(pattern) : [pattern]) {
      const text = folder.peek(path);
      if (text === '') continue;
      const own =
        extra.type === undefined || extra.type === 'generic'
          ? [
              ...(extra.type === undefined ? await topVersion(path, folder) : []),
              ...markedIn(text, asString(options['date-format']) ?? '%Y-%m-%d'),
            ]
          : [
              atPath(extra) ??
                left.add('extra-files', `${path}: ${JSON.stringify(extra.jsonpath ?? extra.xpath ?? extra.type)}`) ??
                [],
            ].flat();
      entries.push(...own.map((entry) => ({ path, ...entry })));
    }
  }
  return entries;
}

async function topVersion(path: string, folder: ToolFolder): Promise<Entry[]> {
  const isData = /\.(json|ya?ml|toml)$/.test(path);
  return isData && typeof (await folder.dataIfValid(path)).version === 'string' ? [{ key: 'version' }] : [];
}

/** A marker stands on its line, or starts a block. Only the first value of each line is replaced. */
function markedIn(text: string, dateFormat: string): Entry[] {
  const date = escapeRegExp(dateFormat).replace('%Y', '\\d{4}').replace(/%[md]/g, '\\d\\d');
  const kinds: [marker: string, pattern: string, value?: string][] = [
    ['version', VERSION],
    ['major', '\\d+\\b', '${major}'],
    ['minor', '\\b\\d+\\b', '${minor}'],
    ['patch', '\\b\\d+\\b', '${patch}'],
    ['(?:version-)?date', date, pythonFormat({})(`{now:${dateFormat}}`)],
  ];
  return kinds.flatMap(([marker, pattern, value]) => {
    const regex = `^.*?(${pattern})`;
    return [
      `^.*x-release-please-${marker}.*`,
      `(?<=x-release-please-start-${marker}.*\\r?\\n)[^]*?x-release-please-end`,
    ]
      .filter(
        (within) =>
          text.includes('x-release-please-') &&
          text.match(new RegExp(within, 'gm'))?.some((part) => new RegExp(regex, 'm').test(part)),
      )
      .map((within) => ({ within, regex, value }));
  });
}

/** Undefined for a JSONPath or an XPath that our keys cannot say. */
function atPath({ type, jsonpath, xpath }: Data): Entry | undefined {
  if (type === 'pom') return { key: 'project.version', format: 'xml' };
  if (type === 'xml') {
    const names = /^\/\/?([\w.-]+(?:\/[\w.-]+)*)$/.exec(String(xpath))?.[1]?.split('/');
    return (
      names &&
      (names.length > 1
        ? { key: names.join('.'), format: 'xml' }
        : { regex: `<${escapeRegExp(names.join())}>(${VERSION})` })
    );
  }
  const format = (['json', 'yaml', 'toml'] as const).find((name) => name === type);
  const key = String(jsonpath)
    .replace(/^\$\.?/, '')
    .replace(/\.?\[\?\(@\.([\w-]+)(?:\.value)? *===? *['"]([^'"]*)['"]\)\]/g, '[$1=$2]')
    .replace(/\['([^']*)'\]/g, '["$1"]');
  return format && !/^\.|\.\.|\.\*|\?\(/.test(key) ? { key, format } : undefined;
}

/** The release type for Terraform updates these in every folder of the module. */
export async function terraformFiles(dir: string, folder: ToolFolder): Promise<FileEntry[]> {
  const kinds: [glob: string, entry: Entry & { regex: string }][] = [
    // Only the first requirement of a README.
    ['{README,readme}.md', { regex: String.raw`(?<![^])[^]*?version = "~> (\d+\.\d+)"`, value: '${major}.${minor}' }],
    ['versions.tf{,.tmpl}', { regex: String.raw`v(\d+\.\d+\.\d+(?:-\w+)?)` }],
  ];
  const found = kinds.map(async ([glob, entry]) => {
    const paths = await folder.find(joinPath(dir, '**', glob));
    return paths.filter((path) => new RegExp(entry.regex).test(folder.peek(path))).map((path) => ({ path, ...entry }));
  });
  return (await Promise.all(found)).flat();
}
