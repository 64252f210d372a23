// Reads other tools' configs from the work tree. None of their code is ever run.
import { existsSync, readdirSync, type Dirent } from 'node:fs';
import { join } from 'node:path';
import { readIfExists } from '../../files/durable';
import { parsing } from '../../files/project-files';
import { decode, decodeOrSkip, EncodingError } from '../../formats/encoding';
import type { DataNode } from '../../formats/node';
import { cached, isRecord, once } from '../../support/collections';
import { joinPath } from '../../support/paths';
import { collecting, refusal } from '../../support/problem';
import { isScript } from './tool';
import { asList, asRecord, asString, plain, type Data, type ToolFolder, type WorkflowStep } from './translator';

const WORKFLOWS = '.github/workflows';
const SKIPPED_FOLDER = /^(\..*|node_modules|target|dist|build|venv)$/;
/** How many folders a `**` goes down. */
const MAX_DEPTH = 4;

export function folderAt(root: string, dir: string): ToolFolder {
  const [contents, parsed] = [new Map<string, Buffer | undefined>(), new Map<string, Promise<Data>>()];
  const bytesOf = (name: string): Buffer | undefined =>
    cached(contents, name, () => readIfExists(join(root, dir, name)));
  const text = (name: string): string | undefined => {
    const bytes = bytesOf(name);
    try {
      return bytes && decode(bytes).text;
    } catch (error) {
      if (!(error instanceof EncodingError)) throw error;
      const path = joinPath(dir, name);
      throw refusal('unreadable-file', `${path} cannot be read: ${error.message}.`, 'Save it as UTF-8.', { path });
    }
  };
  const peek = (name: string): string => decodeOrSkip(bytesOf(name)) ?? '';
  const data = (name: string): Promise<Data> =>
    cached(parsed, name, async () => parse(joinPath(dir, name), text(name)));
  const dataIfValid = async (name: string): Promise<Data> => (await collecting([], () => data(name))) ?? {};
  const entriesIn = (folder: string): Dirent[] => {
    try {
      return readdirSync(join(root, dir, folder), { withFileTypes: true });
    } catch {
      return [];
    }
  };
  const workflows = once(() =>
    entriesIn(WORKFLOWS).flatMap(({ name }) => (/\.ya?ml$/.test(name) ? `${WORKFLOWS}/${name}` : [])),
  );

  return {
    ...{ text, peek, data, dataIfValid },
    exists: (path) => existsSync(join(root, dir, path)),
    async find(glob) {
      const matches = (await import('../../support/globs')).globMatcher([glob]);
      const parts = joinPath(glob).split('/');
      const fixed = parts.slice(0, -1).findIndex((part) => /[*?[{(]/.test(part));
      const start = parts.slice(0, fixed);
      const within = (folder: string, depth: number): string[] =>
        entriesIn(folder).flatMap((entry) => {
          const path = joinPath(folder, entry.name);
          if (!entry.isDirectory()) return matches(path) ? path : [];
          return depth > 0 && !SKIPPED_FOLDER.test(entry.name) ? within(path, depth - 1) : [];
        });
      return within(start.join('/'), parts.length - start.length - 1 + (glob.includes('**') ? MAX_DEPTH : 0)).sort();
    },
    async steps(mention) {
      const files = workflows().filter((file) => mention.test(peek(file)));
      return (await Promise.all(files.map(async (file) => stepsIn(file, await dataIfValid(file))))).flat();
    },
  };
}

function stepsIn(file: string, workflow: Data): WorkflowStep[] {
  return Object.values(asRecord(workflow.jobs))
    .flatMap((job) => asList(asRecord(job).steps).map(asRecord))
    .map((step) => ({
      file,
      uses: asString(step.uses) ?? '',
      run: asString(step.run) ?? '',
      with: asRecord(step.with),
    }));
}

async function parse(path: string, source: string | undefined): Promise<Data> {
  if (source === undefined) return {};
  if (path.endsWith('.toml')) {
    const { parseTomlData } = await import('../../formats/toml');
    // Its tables have no prototype, and could not be printed.
    return plain(parsing(path, 'TOML', () => parseTomlData(source)));
  }
  if (isScript(path)) {
    const { parseScriptData } = await import('../../formats/script-data');
    const value = parsing(path, 'JavaScript', () => parseScriptData(source));
    // A module may export a list, as one with semantic-release's rules does.
    return isRecord(value) ? value : { [Array.isArray(value) ? 'default' : '...']: value };
  }
  if (/\.(cfg|npmrc)$/.test(path)) return asRecord(dataOf((await import('../../formats/ini')).parseIni(source)));
  const asJson = async (): Promise<Data> => {
    const { parseJsonData } = await import('../../formats/json');
    return asRecord(parsing(path, 'JSON', () => parseJsonData(source)));
  };
  if (/\.json[c5]?$/.test(path)) return asJson();
  // A file with no extension is YAML to those tools, so a key without quotes may stand among JSON.
  const json = source.trimStart().startsWith('{') ? await collecting([], asJson) : undefined;
  if (json) return json;
  const { parseYamlData } = await import('../../formats/yaml');
  return asRecord(parsing(path, 'YAML', () => parseYamlData(source)));
}

const dataOf = (node: DataNode): unknown =>
  node.value ?? Object.fromEntries(node.entries.map(([key, child]) => [key, dataOf(child)]));
