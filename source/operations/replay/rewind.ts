// Shows a repository as it was before one of its releases. The files go to a temporary folder, and git is only read.
import type { Transition } from '../../conventions/transitions';
import { versionsIn } from '../../formats/versions-in-text';
import { exportCommit } from '../../git/export';
import { batchedTexts } from '../../git/old-texts';
import type { Commit, FileStatus, GitReader } from '../../git/types';
import type { Checkout, Project } from '../../project/project';
import type { Release } from '../../releases/release';
import { unique } from '../../support/collections';
import { withTemporaryDir } from '../../support/temporary';

/** How far before its tag a release's version may have been set. */
const MAX_COMMITS = 15;

/** The newest commit up to the tag that put the version into one of the paths. */
export async function releaseCommitOf(
  reader: GitReader,
  { from, to }: Transition,
  paths: readonly string[],
): Promise<Commit | undefined> {
  const log = await reader.log({
    from: to.tag.commit,
    exclude: [from.tag.commit],
    limit: MAX_COMMITS,
    withFiles: true,
  });
  const edits = log.flatMap((commit) =>
    commit.files.filter((path) => paths.includes(path)).map((path) => ({ commit, path })),
  );
  const textAt = batchedTexts(reader);
  const { text } = to.version;
  const countAt = async (commit: string, path: string): Promise<number> =>
    versionsIn((await textAt(commit, path)) ?? '', [text]).filter((version) => version.text === text).length;
  const gains = await Promise.all(
    edits.map(async ({ commit: { oid, parents }, path }) => {
      const [before, after] = await Promise.all([countAt(parents[0] ?? oid, path), countAt(oid, path)]);
      return after > before;
    }),
  );
  return edits.find((_, index) => gains[index])?.commit;
}

/** Calls `use` with a checkout of `commit` that lacks the release's tags and all later ones. */
export async function rewound<Result>(
  project: Project,
  commit: string,
  { tag }: Release,
  use: (checkout: Checkout) => Promise<Result>,
): Promise<Result> {
  const { repository, head } = project;
  const { reader } = repository;
  const others = project.tags.filter((other) => other.commit !== tag.commit);
  const reached = await reader.reachable(
    unique(others.filter(({ date }) => date >= tag.date).map((other) => other.commit)),
    commit,
  );
  const tags = others.filter((other) => other.date < tag.date || reached.has(other.commit));
  return withTemporaryDir(async (root) => {
    const paths = await exportCommit(reader, commit, root);
    const status = (): Promise<FileStatus[]> => Promise.resolve([]);
    return use({
      ...project,
      status,
      repository: {
        ...repository,
        root,
        env: { ...repository.env, SOURCE_DATE_EPOCH: String(Math.floor(tag.date.getTime() / 1000)) },
        reader: {
          ...reader,
          status,
          head: () => Promise.resolve({ ...head, commit }),
          tags: () => Promise.resolve(tags),
          trackedFiles: () => Promise.resolve(paths),
        },
      },
    });
  });
}
