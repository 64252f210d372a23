import { cached } from '../../support/collections';
import { joinPath } from '../../support/paths';
import { collecting, ProblemError, warning, type Problem, type Warning } from '../../support/problem';
import { cargoRelease } from './cargo-release';
import { changesets } from './changesets';
import { commitizen } from './commitizen';
import { folderAt } from './folder';
import { gitCliff } from './git-cliff';
import { knope } from './knope';
import { lerna } from './lerna';
import { npmVersion } from './npm-version';
import { nx } from './nx';
import { pythonSemanticRelease } from './python-semantic-release';
import { releasePlease } from './release-please';
import { releasePlz } from './release-plz';
import { semanticRelease } from './semantic-release';
import { findConfig, isScript, type Tool } from './tool';
import type { ToolFolder, Translation } from './translator';

/** The tools whose settings every release reads. Of those that are set up, the last is taken to make the releases. */
export const TOOLS: Tool[] = [
  gitCliff,
  npmVersion,
  cargoRelease,
  commitizen,
  lerna,
  nx,
  knope,
  pythonSemanticRelease,
  releasePlz,
  releasePlease,
  semanticRelease,
  changesets,
];

export interface ToolConfig extends Translation {
  tool: Tool;
  file: string;
  /** The folder that its paths start from. */
  dir: string;
}

/** The configs of the other release tools that this repository is set up for. `dir` is our config's folder. */
export async function readToolConfigs(
  root: string,
  dir: string,
): Promise<{ configs: ToolConfig[]; warnings: Warning[] }> {
  const folders = new Map<string, ToolFolder>();
  const configs: ToolConfig[] = [];
  const broken: Problem[] = [];
  for (const tool of TOOLS) {
    const home = tool.isLocal ? dir : '';
    const folder = cached(folders, home, () => folderAt(root, home));
    const problems: Problem[] = [];
    const config = await collecting(problems, () => readToolConfig(tool, home, folder));
    // A script is never run, so it may be valid after all.
    if (tool.refusesIfBroken && problems.some(({ path = '' }) => !isScript(path)))
      throw new ProblemError('refused', problems);
    broken.push(...problems);
    if (config) configs.push(config);
  }
  const warnings = broken.map(({ message, fix, path, line }) =>
    warning('other-tool', `Not followed: ${message}`, fix, { path, line }),
  );
  return { configs, warnings };
}

export async function readToolConfig(tool: Tool, dir: string, folder: ToolFolder): Promise<ToolConfig | undefined> {
  const file = await findConfig(tool, folder);
  if (file === undefined) return undefined;
  const translation = await (await tool.load()).translate(file, folder);
  return translation && { ...translation, tool, dir, file: joinPath(dir, translation.file ?? file) };
}
