import type { Repository } from '../../../git/types';
import type { PublishStep } from '../../../plan/step';
import { refusal, type ProblemError } from '../../../support/problem';
import { redactor } from '../../../support/secrets';

/** A package to ask about, and the way to its registry. */
export type Lookup = Pick<
  PublishStep,
  'package' | 'version' | 'cwd' | 'tool' | 'build' | 'command' | 'registry' | 'timeoutSeconds'
>;

/** What a registry has of one package. It has no versions of a package that it does not know, or hides. */
export interface Listing {
  versions: string[];
  /** Those that are there, and that no installer picks. */
  yanked?: string[];
  /** Those that were there once. */
  unpublished?: string[];
  /** The version under npm's `latest`. */
  latest?: string;
  /** On a Python index. */
  files?: { name: string; version: string; url: string }[];
  /** The full list was not available, so this has at most the version that was asked for. */
  isPartial?: boolean;
  /** The answer did not look like a registry's. */
  isMalformed?: boolean;
}

/** Asks one kind of registry. */
export interface RegistryClient {
  /** Undefined if the registry does not list versions, as without a login. Throws if it cannot be reached. */
  list(repository: Repository, lookup: Lookup, signal?: AbortSignal): Promise<Listing | undefined>;
  /** A published version's archive, if it can be had. */
  download(
    repository: Repository,
    lookup: Lookup,
    wanted: { version: string; listing: Listing; like: string },
    signal?: AbortSignal,
  ): Promise<Buffer | undefined>;
  /** Whether this is the ecosystem's public registry, whose rules are known and which lists a new version late. */
  isPublic(repository: Repository, lookup: Lookup, signal?: AbortSignal): Promise<boolean>;
}

export function registryUnreachable({ env, root }: Repository, lookup: Lookup, cause: string): ProblemError {
  return refusal(
    'registry-unreachable',
    `The registry cannot be asked about ${lookup.package}: ${redactor(env, root)(cause)}`,
    "Check your connection and the registry's URL.",
  );
}
