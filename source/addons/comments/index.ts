// Tells each pull request and closed issue which release shipped it.
import { rowsFor } from '../../changes/ledger';
import { readPastChanges } from '../../changes/past';
import { mergedBranches } from '../../commits/merges';
import { messageOf } from '../../commits/message';
import type { Commit } from '../../git/types';
import type { ReleaseContext } from '../../plan/context';
import type { PackageRelease } from '../../plan/package-release';
import type { CommentStep, ForgeSite } from '../../plan/step';
import { networkTimeout } from '../../project/remote';
import { groupBy, pluck, unique } from '../../support/collections';
import { listed } from '../../support/text';
import type { Addon } from '../addon';
import { forgeOf } from '../forge/find-forge';
import { releasePage } from '../forge/forges';
import { comment } from './run';
import { issuesClosedBy } from './threads';

export const addon: Addon = {
  plan: (moment, context, releases) => (moment === 'afterPush' ? commentSteps(context, releases) : []),
  runners: { comment },
};

async function commentSteps(context: ReleaseContext, all: readonly PackageRelease[]): Promise<CommentStep[]> {
  const { project } = context;
  const { config } = project;
  const releases = all.filter((release) => !release.package.isUntagged);
  if (releases.length === 0) return [];
  const forge = forgeOf(project);
  // GitHub and Gitea show a plain tag on the page of its release.
  const pageOf = (site: ForgeSite, tag: string): string =>
    site.type === 'gitlab' && !config.forgeRelease
      ? `${site.url}/-/tags/${encodeURIComponent(tag)}`
      : releasePage(site, tag);
  const shipped = await shippedCommits(context, releases);
  // The forge is asked once for a merge, and not for each commit that it brought.
  const brought = new Set(
    [...mergedBranches(pluck(shipped, 'commit'))].flatMap(([merge, own]) =>
      messageOf(merge).pullRequest ? pluck(own, 'oid') : [],
    ),
  );
  const commits = [...groupBy(shipped, ({ commit }) => commit.oid)].map(([oid, own]) => {
    const { subject, body, pullRequest } = messageOf(own[0].commit);
    const issues = forge ? issuesClosedBy(`${subject}\n${body}`, forge) : [];
    return { oid, tags: unique(pluck(own, 'tag')), issues, isInMerge: brought.has(oid) && !pullRequest };
  });
  return [
    {
      kind: 'comment',
      name: 'comment',
      title: `Comment on the pull requests and issues of ${listed(pluck(releases, 'tag'))}`,
      skipped: config.forgeRelease && config.forge?.draft ? 'the release is only a draft' : undefined,
      forge,
      links: Object.fromEntries(forge ? releases.map(({ tag }) => [tag, pageOf(forge, tag)]) : []),
      commits,
      releaseBranch: config.releaseBranch,
      timeoutSeconds: networkTimeout(project),
    },
  ];
}

/** From the ledger, so a commit that was reverted, or that an earlier release has, is left out. */
async function shippedCommits(
  { project }: ReleaseContext,
  releases: readonly PackageRelease[],
): Promise<{ commit: Commit; tag: string }[]> {
  const made = releases.flatMap(({ package: pkg, tag, existingTag }) => {
    const release = existingTag && pkg.releases.find((each) => each.tag.name === tag);
    return release ? { package: pkg, release } : [];
  });
  const past = new Map([...(await readPastChanges(project, made))].map(([{ tag }, { rows }]) => [tag.name, rows]));
  const found = releases.map(async ({ tag, history, version, existingTag }) => {
    const commits = (past.get(tag) ?? rowsFor(history, version)).flatMap(({ commit, outcome }) =>
      commit && outcome !== 'reverted' && outcome !== 'shipped' ? commit : [],
    );
    // Other commits may have followed the merge that is tagged.
    const inTag =
      existingTag &&
      !past.has(tag) &&
      (await project.repository.reader.reachable(pluck(commits, 'oid'), existingTag.commit));
    return commits.filter(({ oid }) => !inTag || inTag.has(oid)).map((commit) => ({ commit, tag }));
  });
  return (await Promise.all(found)).flat();
}
