// Whether existing tags can be published: the remote must have them, and their manifests the same version.
import { activityOf, type Host } from '../../execute/progress';
import { withRemoteErrors } from '../../execute/steps/push';
import { decodeOrSkip } from '../../formats/encoding';
import { textBefore } from '../../formats/span';
import { remoteFor } from '../../git/adapters';
import { tagRef } from '../../git/ref-name';
import type { Tag } from '../../git/types';
import type { ReleaseContext } from '../../plan/context';
import { pluck } from '../../support/collections';
import { fill } from '../../support/placeholders';
import type { Problem } from '../../support/problem';
import { escapeRegExp } from '../../support/text';
import { differs, type ListedRemote } from '../tags/remote';
import type { TaggedRelease } from './tagged-releases';

/** A problem for each tag that the remote lacks, or has on another commit. */
export async function checkPushed(
  { project: { repository } }: ReleaseContext,
  remote: ListedRemote,
  tags: readonly Tag[],
  host: Host,
): Promise<Map<string, Problem>> {
  const problems = new Map<string, Problem>();
  const unlike: (Tag & { there: string })[] = [];
  for (const tag of tags) {
    const { name, oid, commit } = tag;
    const there = remote.refs.get(tagRef(name));
    if (there === undefined) {
      const fix = `Run release-wizard tag push ${name} first.`;
      problems.set(name, { code: 'tag-not-pushed', message: `${remote.remote} does not have the tag ${name}.`, fix });
    } else if (there !== oid && there !== commit) unlike.push({ ...tag, there });
  }
  // GitHub's checkout action turns the annotated tag that started the job into a lightweight one.
  const peel = (): Promise<(string | undefined)[]> => repository.reader.findCommits(pluck(unlike, 'there'));
  const known = await peel();
  const unfetched = repository.hasSystemGit ? unlike.filter((_, index) => known[index] === undefined) : [];
  for (const { name } of unfetched) {
    const connection = await remoteFor(repository, { ...remote, adapter: 'system' }, activityOf(host));
    await withRemoteErrors(remote.remote, async () => connection.fetch?.(tagRef(name)));
  }
  const commits = unfetched.length > 0 ? await peel() : known;
  for (const [index, { name, commit }] of unlike.entries())
    if (commits[index] !== commit) problems.set(name, differs(name, remote.remote));
  return problems;
}

/** Tools publish the version in the manifest, which a tag that was made by hand may not match. */
export async function checkTaggedVersions(
  { project }: ReleaseContext,
  releases: readonly TaggedRelease[],
): Promise<Problem[]> {
  const written = releases.flatMap((release) => {
    const { definition, sites, current, scheme } = release.package;
    const site = sites.find(({ path, start }) => path === definition?.path && start === definition.start);
    const isKnown =
      release.existingTag.commit === project.head.commit &&
      current &&
      scheme.compare({ ...current, build: release.version.build }, release.version) === 0;
    return site && !isKnown ? [{ release, site }] : [];
  });
  if (written.length === 0) return [];
  const contents = await project.repository.reader.readFiles(
    written.map(({ release, site }) => ({ commit: release.existingTag.commit, path: site.path })),
  );
  return written.flatMap(({ release: { tag, values, version }, site }, index) => {
    const spelled = textBefore(project.files.peek(site.path), site) + fill(site.template, values);
    if (new RegExp(`${escapeRegExp(spelled)}(?![\\w.-])`).test(decodeOrSkip(contents[index]) ?? '')) return [];
    const message = `At ${tag}, ${site.path} does not have the version ${version.text}, so another one would be published.`;
    return [
      {
        code: 'tag-mismatch',
        message,
        fix: 'Make a new release with release-wizard, which writes the version before it tags.',
        path: site.path,
      },
    ];
  });
}
