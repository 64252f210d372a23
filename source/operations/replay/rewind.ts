// Shows a repository as it was before one of its releases. The files go to a temporary folder, and git is only read.
import { findVersionCommits } from '../../changes/version-commit';
import { isMerge } from '../../commits/merges';
import type { VersionSite } from '../../detectors/detector';
import { batchedTexts } from '../../git/old-texts';
import type { Commit } from '../../git/types';
import { withExportedCheckout } from '../../project/exported-checkout';
import type { Checkout, Project } from '../../project/project';
import type { Transition } from '../../project/transitions';
import type { Release } from '../../releases/release';
import { unique } from '../../support/collections';

/**
 * The commit that started these releases, which share a tagged commit. For each release, find the newest commit that
 * wrote its version; then take the oldest of those.
 */
export async function versionCommitOf(
  { repository: { reader }, files }: Project,
  releases: readonly (Transition & { sites: readonly VersionSite[] })[],
): Promise<Commit | undefined> {
  if (releases.every(({ sites }) => sites.length === 0)) return undefined;
  const log = await reader.log({
    from: unique(releases.map(({ to }) => to.tag.commit)),
    exclude: unique(releases.map(({ from }) => from.tag.commit)),
    withFiles: true,
  });
  const commits = log.filter((commit) => !isMerge(commit));
  const texts = { files, textAt: batchedTexts(reader) };
  const found = await Promise.all(
    releases.map(
      async ({ sites, to }) => (await findVersionCommits(texts, commits, sites, to.version.text))[0]?.commit,
    ),
  );
  return commits.findLast((commit) => found.includes(commit));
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
  const env = { ...repository.env, SOURCE_DATE_EPOCH: String(Math.floor(tag.date.getTime() / 1000)) };
  const earlier = { ...repository, env, reader: { ...reader, tags: () => Promise.resolve(tags) } };
  return withExportedCheckout({ ...project, repository: earlier }, { ...head, commit }, use);
}
