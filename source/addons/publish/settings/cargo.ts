// What Cargo is set to: https://doc.rust-lang.org/cargo/reference/config.html
import type { DataNode } from '../../../formats/node';
import { below, documentsOf, homeOf, pathsAbove, valuesAt, type Place } from './files';

export const CRATES_IO = 'crates-io';

export interface CargoRegistry {
  name: string;
  /** As Cargo spells it. Only one that starts with `sparse+` is served over HTTP. */
  index?: string;
  token?: string;
  /** A program or the system's keychain may have the token. */
  hasProvider: boolean;
}

function settingsOf(place: Place, dir: string): Promise<DataNode[]> {
  const { env } = place;
  const home = env.CARGO_HOME ?? below(homeOf(env), '.cargo')[0];
  return documentsOf('toml', [
    ...pathsAbove({ ...place, env: {} }, dir, '.cargo/config', '.cargo/config.toml'),
    ...['config', 'config.toml', 'credentials', 'credentials.toml'].flatMap((name) => below(home, name)),
  ]);
}

/** Without a name, the default registry. */
export async function cargoRegistry(place: Place, dir: string, named?: string): Promise<CargoRegistry> {
  const settings = await settingsOf(place, dir);
  const setting = (...keys: string[]): string | undefined =>
    [place.env[variableFor(keys)], ...valuesAt(settings, ...keys)].find(Boolean);
  const isSet = (...keys: string[]): boolean =>
    Boolean(place.env[variableFor(keys)]) || settings.some((node) => node.get(...keys).exists);
  const name = named ?? setting('registry', 'default') ?? CRATES_IO;
  const table = name === CRATES_IO ? ['registry'] : ['registries', name];
  return {
    name,
    index: name === CRATES_IO ? 'sparse+https://index.crates.io/' : setting(...table, 'index'),
    token: setting(...table, 'token'),
    hasProvider:
      isSet(...table, 'credential-provider') || isSet('registry', 'global-credential-providers') || isSet('include'),
  };
}

const variableFor = (keys: readonly string[]): string =>
  ['CARGO', ...keys].join('_').toUpperCase().replaceAll('-', '_');
