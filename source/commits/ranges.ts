import type { Commit, GitReader } from '../git/types';
import { isDefined, pluck, unique } from '../support/collections';
import { Ancestry } from './ancestry';

/** A part of the history, read in one walk, from which the ranges of any number of packages are cut. */
export class CommitRanges extends Ancestry {
  /** `base` and what lies below it belong to no range. */
  constructor(
    commits: readonly Commit[],
    private readonly base?: string,
  ) {
    super(commits);
  }

  /**
   * Reads back to the commits in `starts`, where undefined means the very beginning. `sideTips` are commits on other
   * branches.
   */
  static async read(
    reader: GitReader,
    head: string,
    starts: readonly (string | undefined)[],
    sideTips: readonly string[],
    withFiles: boolean,
  ): Promise<CommitRanges> {
    const tips = sideTips.length > 0 ? unique([head, ...sideTips]) : [];
    const base = starts.every(isDefined) ? await reader.commonAncestor([...starts, ...tips]) : undefined;
    if (base === head && tips.length === 0) return new CommitRanges([], base);
    const commits = await reader.log({
      from: [head, ...sideTips],
      exclude: base === undefined ? [] : [base],
      withFiles,
    });
    return new CommitRanges([...commits, ...(await readPassedCommits(reader, commits, base))], base);
  }

  /** The same history, with the files of its newest commits. */
  async withFiles(reader: GitReader, head: string, limit: number): Promise<CommitRanges> {
    const logged = await reader.log({ from: head, exclude: this.base ? [this.base] : [], limit, withFiles: true });
    const byOid = new Map(logged.map((commit) => [commit.oid, commit]));
    return new CommitRanges(
      this.commits.map((commit) => byOid.get(commit.oid) ?? commit),
      this.base,
    );
  }

  /** Leaves out the commits below the base, which are read only to detect cherry-picks. */
  override between(from: string, excluded: readonly (string | undefined)[]): Commit[] {
    return super.between(from, [...excluded, this.base]);
  }
}

/** A merged branch may have started before `base`. What was released since then may include copies of its commits. */
async function readPassedCommits(
  reader: GitReader,
  commits: readonly Commit[],
  base: string | undefined,
): Promise<Commit[]> {
  const known = new Set([base, ...pluck(commits, 'oid')]);
  const forkPoints = commits.flatMap(({ parents }) => parents).filter((parent) => !known.has(parent));
  if (base === undefined || forkPoints.length === 0) return [];
  const oldest = await reader.commonAncestor(forkPoints);
  // Fork points with no common ancestor mean imported history. Read all of it, since only the root commits tell it
  // apart.
  return reader.log({ from: base, exclude: oldest === undefined ? [] : [oldest] });
}
