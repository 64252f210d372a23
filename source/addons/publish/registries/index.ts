// What registries have. Checks share one answer for each package; a step that uploads asks again.
import type { Repository } from '../../../git/types';
import { cacheFor } from '../../../support/collections';
import { isStable, type Scheme, type Version } from '../../../version/scheme';
import { schemes } from '../../../version/schemes';
import { cargoRegistry } from './cargo';
import type { Listing, Lookup, RegistryClient } from './listing';
import { npmRegistry } from './npm';
import { pythonIndex } from './python';

const CLIENTS = { npm: npmRegistry, cargo: cargoRegistry, python: pythonIndex };

export const clientOf = ({ registry }: Lookup): RegistryClient | undefined => registry && CLIENTS[registry.kind];

/** Undefined if the registry does not list versions, as without a login. Throws if it cannot be reached. */
export async function readListing(
  repository: Repository,
  lookup: Lookup,
  signal?: AbortSignal,
): Promise<Listing | undefined> {
  return clientOf(lookup)?.list(repository, lookup, signal);
}

const listings = cacheFor<Promise<Listing | undefined>>();

/** Like `readListing`, but cached for this run. */
export async function listingOf(
  repository: Repository,
  lookup: Lookup,
  signal?: AbortSignal,
): Promise<Listing | undefined> {
  const key = JSON.stringify([lookup.package, lookup.registry]);
  const read = (): Promise<Listing | undefined> => readListing(repository, lookup, signal);
  const known = await listings(repository, key, async () => {
    const listing = read();
    void listings(repository, `${key} ${lookup.version}`, () => listing);
    return listing;
  });
  return known?.isPartial ? listings(repository, `${key} ${lookup.version}`, read) : known;
}

/** Only Python's packages have a build command. */
const schemeOf = ({ build }: Lookup): Scheme => (build ? schemes.pep440 : schemes.semver);

/** To npm and Cargo, build metadata does not make another version. */
const parseOn = (lookup: Lookup, text: string): Version | undefined =>
  schemeOf(lookup).parse(lookup.build ? text : text.replace(/\+.*/, ''));

/** Orders two versions as the registry does. Undefined if it cannot read one. */
export function compareOn(lookup: Lookup, a: string, b: string): number | undefined {
  const [left, right] = [a, b].map((text) => parseOn(lookup, text));
  return left && right && schemeOf(lookup).compare(left, right);
}

export const hasVersion = (lookup: Lookup, versions: readonly string[] = []): boolean =>
  versions.some((version) => compareOn(lookup, version, lookup.version) === 0);

export function isStableOn(lookup: Lookup, text: string): boolean {
  const version = parseOn(lookup, text);
  return version !== undefined && isStable(version);
}

export function highest(lookup: Lookup, versions: readonly string[]): string | undefined {
  return versions.reduce<string | undefined>(
    (best, version) => (best === undefined || (compareOn(lookup, version, best) ?? 0) > 0 ? version : best),
    undefined,
  );
}

/** The names of the version's files on a Python index. */
export function filesOf(lookup: Lookup, listing: Listing | undefined): string[] {
  return (listing?.files ?? []).filter(({ version }) => hasVersion(lookup, [version])).map(({ name }) => name);
}

/**
 * Whether all of the version is there. Undefined if the registry leaves that open. A Python upload may have broken off
 * between the wheel and the source archive, but some projects only ever have one of them.
 */
export async function isComplete(
  repository: Repository,
  lookup: Lookup,
  signal?: AbortSignal,
): Promise<boolean | undefined> {
  const listing = await listingOf(repository, lookup, signal);
  if (!listing) return undefined;
  if (lookup.registry?.kind !== 'python') return hasVersion(lookup, listing.versions);
  const kindsIn = (names: readonly string[]): number => new Set(names.map((name) => name.endsWith('.whl'))).size;
  const kinds = kindsIn(filesOf(lookup, listing));
  return kinds === 1 && kindsIn((listing.files ?? []).map(({ name }) => name)) === 1 ? undefined : kinds === 2;
}
