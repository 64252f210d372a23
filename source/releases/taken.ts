// Which versions are taken, by a tag here or on the remote, on any branch.
import { tagRef } from '../git/ref-name';
import type { Tag } from '../git/types';
import { cached, isDefined, pluck, unique } from '../support/collections';
import { compareNumbers } from '../version/parts';
import { isStable, type Version } from '../version/scheme';
import type { Versioned } from './base';
import { releasesOf, type Release } from './release';
import { isPlainPrefix, TagIndex } from './tag-format';

interface Tagged extends Versioned {
  name: string;
  tagFormat: string;
  formerTagFormat?: string;
  replacedTagFormat?: string;
  isMain: boolean;
}

export class TakenVersions {
  private readonly local: TagIndex;
  private readonly remoteOnly: TagIndex;
  private readonly known = new Map<Tagged, Version[]>();

  constructor(tags: readonly Tag[], remoteRefs: ReadonlyMap<string, string> = new Map()) {
    const names = new Set(pluck(tags, 'name'));
    const remoteTags = [...remoteRefs].flatMap(([ref, oid]) => {
      const name = ref.slice(tagRef('').length);
      return ref.startsWith(tagRef('')) && !names.has(name) ? [{ name, oid, commit: '', date: new Date(0) }] : [];
    });
    this.local = new TagIndex(tags);
    this.remoteOnly = new TagIndex(remoteTags);
  }

  /** The releases that only the remote has, highest first. Their commits are not known. */
  unfetched(pkg: Tagged): Release[] {
    return releasesIn(this.remoteOnly, pkg, formatsOf(pkg));
  }

  /** Highest first. */
  versionsOf(pkg: Tagged): Version[] {
    return cached(this.known, pkg, () => {
      const respelled = releasesIn(this.local, pkg, formatsOf(pkg).slice(1));
      return pluck([...pkg.releases, ...respelled, ...this.unfetched(pkg)], 'version').sort((a, b) =>
        pkg.scheme.compare(b, a),
      );
    });
  }

  /** Whether a stable release with these numbers exists. */
  has(pkg: Tagged, { release }: Version): boolean {
    return this.versionsOf(pkg).some((other) => isStable(other) && compareNumbers(other.release, release) === 0);
  }

  /** Whether no higher stable version is out, so that registries and forges may call this one the latest. */
  isHighest(pkg: Tagged, version: Version): boolean {
    const highest = this.versionsOf(pkg).find(isStable);
    return !highest || pkg.scheme.compare(highest, version) <= 0;
  }
}

/** A project may have gained or dropped the "v" on another branch. */
function formatsOf({ tagFormat, formerTagFormat, replacedTagFormat, isMain }: Tagged): string[] {
  const plain = isMain && isPlainPrefix(tagFormat.replace('${version}', '')) ? ['v${version}', '${version}'] : [];
  return unique([tagFormat, formerTagFormat, replacedTagFormat, ...plain].filter(isDefined));
}

function releasesIn(index: TagIndex, { name, scheme }: Tagged, formats: readonly string[]): Release[] {
  return releasesOf(
    formats.flatMap((format) => index.matching(format, name)),
    scheme,
  );
}
