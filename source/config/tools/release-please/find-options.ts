// release-please's options stand in a config file, or in the inputs of its GitHub Action.
import { dirOf, joinPath } from '../../../support/paths';
import { asString, type Data, type ToolFolder } from '../translator';

export const ACTION = /\/release-please-action@/;

const MANIFEST = '.release-please-manifest.json';

export interface Options {
  file: string;
  config: Data;
  /** Where it records each package's last version. Absent where it goes by the tags alone. */
  manifest?: string;
}

export async function findOptions(found: string, folder: ToolFolder): Promise<Options | undefined> {
  const inputs = (await folder.steps(ACTION)).find(({ uses }) => ACTION.test(uses))?.with ?? {};
  const file = found.endsWith('.json') ? found : joinPath(asString(inputs['config-file']) ?? '');
  if (file === '') return inputs['release-type'] ? { file: found, config: configOfInputs(inputs) } : undefined;
  if (folder.text(file) === undefined) return undefined;
  const beside = [MANIFEST, MANIFEST.slice(1)].map((name) => joinPath(dirOf(file), name));
  const manifest = [joinPath(asString(inputs['manifest-file']) ?? MANIFEST), ...beside, MANIFEST].find(
    (path) => folder.text(path) !== undefined,
  );
  return { file, config: await folder.data(file), manifest };
}

/** Every input is text, and version 3 of the Action took all the options so. */
function configOfInputs({
  path = '.',
  token: _,
  'changelog-types': types,
  'extra-files': files,
  ...inputs
}: Data): Data {
  const options = Object.entries(inputs).map(([key, value]) => [key, value === 'true' || (value !== 'false' && value)]);
  return {
    'include-component-in-tag': Boolean(inputs['monorepo-tags']),
    ...(Object.fromEntries(options) as Data),
    'changelog-sections': typeof types === 'string' ? listIn(types) : undefined,
    'extra-files': asString(files)?.match(/\S+/g),
    packages: { [String(path)]: {} },
  };
}

function listIn(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
