import type { Commit } from '../git/types';
import { cached, groupBy, uniqueBy } from '../support/collections';

/** Which of some commits descend from which. A parent that is not among them is known, but its own parents are not. */
export class Ancestry {
  readonly commits: readonly Commit[];

  // Commits are numbered, and a set is a byte for each, since every one of 500 packages may need a set of its own.
  private readonly numbers = new Map<string, number>();
  private readonly parents: number[][] = [];
  private readonly sets = new Map<string, Uint8Array>();

  /** `commits` are newest first. */
  constructor(commits: readonly Commit[]) {
    this.commits = uniqueBy(commits, ({ oid }) => oid);
    const numberOf = (oid: string): number => cached(this.numbers, oid, () => this.numbers.size);
    for (const { oid } of commits) numberOf(oid);
    for (const { oid, parents } of commits) this.parents[numberOf(oid)] = parents.map(numberOf);
  }

  get(oid: string | undefined): Commit | undefined {
    return this.commits[this.numbers.get(oid ?? '') ?? -1];
  }

  /** Whether it is among the commits, or a parent of one. */
  knows(oid: string): boolean {
    return this.numbers.has(oid);
  }

  /** These commits and all that descend from them. */
  descendantsOf(oids: Iterable<string>): Set<string> {
    const links = this.commits.flatMap(({ oid, parents }) => parents.map((parent) => ({ parent, oid })));
    const children = groupBy(links, ({ parent }) => parent);
    const found = new Set(oids);
    // A Set's iterator also visits what is added along the way.
    for (const parent of found) for (const { oid } of children.get(parent) ?? []) found.add(oid);
    return found;
  }

  /** Whether `oid` is `from`, or one of its ancestors. */
  reaches(from: string, oid: string): boolean {
    return from === oid || this.setOf(from)[this.numbers.get(oid) ?? -1] === 1;
  }

  /** As `git log from ^a ^b`. */
  between(from: string, excluded: readonly (string | undefined)[]): Commit[] {
    const wanted = this.setOf(from);
    const unwanted = excluded.flatMap((oid) => (oid === undefined ? [] : [this.setOf(oid)]));
    return this.commits.filter((_, number) => wanted[number] && !unwanted.some((set) => set[number]));
  }

  private setOf(oid: string): Uint8Array {
    return cached(this.sets, oid, () => {
      const set = new Uint8Array(this.numbers.size);
      const start = this.numbers.get(oid);
      const pending = start === undefined ? [] : [start];
      for (let number; (number = pending.pop()) !== undefined;) {
        if (!set[number]) for (const parent of this.parents[number] ?? []) pending.push(parent);
        set[number] = 1;
      }
      return set;
    });
  }
}
