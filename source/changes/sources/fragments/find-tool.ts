// Tells cheaply whether a folder keeps news fragments. A tool's reader is loaded only if it does.
import type { ProjectFiles, SourceFile } from '../../../files/project-files';
import { joinPath } from '../../../support/paths';
import type { FragmentReader, Fragments } from './fragment';

interface FragmentTool {
  name: string;
  /** Where its settings may be, each with what the file must hold. */
  configs: [path: string, marker?: RegExp][];
  /** What it leaves in a changelog, if it needs no settings. */
  marker?: string;
  /** A command line that has it write the changelog. Others only check, create or show something. */
  builds: RegExp;
  load: () => Promise<FragmentReader>;
}

const SCRIV_SECTION = /^\[(tool\.)?scriv\]/m;

const TOOLS: FragmentTool[] = [
  {
    name: 'towncrier',
    configs: [['towncrier.toml'], ['pyproject.toml', /^\s*\[+tool\.towncrier\b/m]],
    // `build` is its default command.
    builds: /\btowncrier(?![\w./-]| +(?:check|create)\b| +--version *(?:$|[;&|])|[^;&|\n]* --(?:draft|help)\b)/,
    load: async () => (await import('./towncrier')).readTowncrier,
  },
  {
    name: 'changie',
    configs: [['.changie.yaml'], ['.changie.yml']],
    builds: /\bchangie\S* +(?:batch|merge)\b(?![^;&|\n]* (?:--dry-run|-d)\b)/,
    load: async () => (await import('./changie')).readChangie,
  },
  {
    name: 'scriv',
    configs: [
      ['changelog.d/scriv.ini'],
      ['pyproject.toml', SCRIV_SECTION],
      ['tox.ini', SCRIV_SECTION],
      ['setup.cfg', SCRIV_SECTION],
    ],
    marker: 'scriv-insert-here',
    builds: /\bscriv\S* +collect\b/,
    load: async () => (await import('./scriv')).readScriv,
  },
];

export async function readFragments(
  files: ProjectFiles,
  dir: string,
  changelog: SourceFile | undefined,
): Promise<(Fragments & { tool: string; builds: RegExp }) | undefined> {
  for (const { name, configs, marker, builds, load } of TOOLS) {
    const config = configs
      .map(([path, holds]) => ({
        file: files.isWanted(joinPath(dir, path)) ? files.read(joinPath(dir, path)) : undefined,
        holds,
      }))
      .find(({ file, holds }) => file && (holds?.test(file.text) ?? true))?.file;
    if (config || (marker && changelog?.text.includes(marker)))
      return { ...(await (await load())(files, dir, config)), tool: name, builds };
  }
  return undefined;
}
