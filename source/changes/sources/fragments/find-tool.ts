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
  load: () => Promise<FragmentReader>;
}

const SCRIV_SECTION = /^\[(tool\.)?scriv\]/m;

const TOOLS: FragmentTool[] = [
  {
    name: 'towncrier',
    configs: [['towncrier.toml'], ['pyproject.toml', /^\s*\[+tool\.towncrier\b/m]],
    load: async () => (await import('./towncrier')).readTowncrier,
  },
  {
    name: 'changie',
    configs: [['.changie.yaml'], ['.changie.yml']],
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
    load: async () => (await import('./scriv')).readScriv,
  },
];

export async function readFragments(
  files: ProjectFiles,
  dir: string,
  changelog: SourceFile | undefined,
): Promise<(Fragments & { tool: string }) | undefined> {
  for (const { name, configs, marker, load } of TOOLS) {
    const config = configs
      .map(([path, holds]) => ({
        file: files.isWanted(joinPath(dir, path)) ? files.read(joinPath(dir, path)) : undefined,
        holds,
      }))
      .find(({ file, holds }) => file && (holds?.test(file.text) ?? true))?.file;
    if (config || (marker && changelog?.text.includes(marker)))
      return { ...(await (await load())(files, dir, config)), tool: name };
  }
  return undefined;
}
