// Release tags on their own: listed, made, pushed and deleted.
import type { Host } from '../execute/context';
import { explained } from '../execute/steps/push';
import { remoteFor } from '../git/adapters';
import { chooseForTag } from '../git/choose-adapter';
import { inspectRemote, type RemoteView } from '../git/inspect-remote';
import { tagRef } from '../git/ref-name';
import { TagIndex } from '../history/tag-format';
import { checkRefNames, checkRefsFree, checkVersion } from '../plan/checks';
import { tagMessage } from '../plan/messages';
import { packagesMeant, releasesNamed } from '../plan/named-release';
import { historyOf, versionFor } from '../plan/next-version';
import { checkPolicy } from '../plan/policy';
import type { ReleaseDraft } from '../plan/release-draft';
import type { NextRelease } from '../plan/releases';
import type { Situation } from '../plan/request';
import { signing } from '../plan/steps';
import type { Package, Project } from '../project/project';
import { openWorkplace } from '../project/workplace';
import { uniqueBy } from '../support/collections';
import { formatDate } from '../support/dates';
import { ProblemError, refusal, usageError, type Problem } from '../support/problem';
import { didYouMean } from '../support/suggest';
import { listed, shortOid } from '../support/text';
import { isStable } from '../version/scheme';
import { drafted } from './drafts';
import { checkSituation } from './prepare';
import { expectedRemote } from './remote-state';
import { readSituation, type SituationOptions } from './situation';
import { taskOf, type Task } from './task';

export interface ListedTag {
  name: string;
  package: string;
  version: string;
  commit: string;
  date: string;
  author: string;
  /** Null if the remote was not asked, or did not answer. */
  pushed: boolean | null;
}

/** A remote that has answered. */
type OpenRemote = RemoteView & { refs: Map<string, string> };
interface TagRef {
  name: string;
  oid: string;
}

async function viewRemote(project: Project, host: Host): Promise<RemoteView | undefined> {
  const { remote, timeoutSeconds } = expectedRemote(project, project.head, true);
  const activity = { signal: host.signal, mayPrompt: host.lendTerminal !== undefined };
  return remote ? inspectRemote(project.repository, { remote, timeoutSeconds, verify: true }, activity) : undefined;
}

export async function openRemote(project: Project, host: Host): Promise<OpenRemote> {
  const view = await viewRemote(project, host);
  if (!view) throw refusal('no-remote', 'This repository has no remote.', 'Add one with git remote add origin <url>.');
  if (view.refs) return { ...view, refs: view.refs };
  const message = `The remote ${view.remote} cannot be reached: ${view.error?.message}`;
  throw refusal('remote-unreachable', message, "Check your connection, your credentials and the remote's URL.");
}

/** Highest first within each package. */
export async function listTags(
  project: Project,
  packages: readonly Package[],
  host: Host,
  { offline = false } = {},
): Promise<{ tags: ListedTag[]; warnings: string[] }> {
  const releases = packages.flatMap((found) => found.releases.map((release) => ({ ...release, owner: found.name })));
  const [details, view] = await Promise.all([
    project.repository.reader.tagDetails(releases.map(({ tag }) => tag)),
    offline || releases.length === 0 ? undefined : viewRemote(project, host),
  ]);
  const warnings = view?.error
    ? [`It is not known what has been pushed, because ${view.remote} cannot be reached: ${view.error.message}`]
    : [];
  const tags = releases.map(({ tag: { name, oid, commit, date }, version, owner }, index) => {
    const there = view?.refs?.get(tagRef(name));
    if (there !== undefined && there !== oid) warnings.push(differs(name, view?.remote).message);
    const pushed = view?.refs ? there === oid : null;
    return {
      name,
      package: owner,
      version: version.text,
      commit,
      date: formatDate(date),
      author: details[index]?.author ?? '',
      pushed,
    };
  });
  return { tags, warnings };
}

function differs(name: string, remote = ''): Problem {
  return {
    code: 'tag-differs',
    message: `The tag ${name} on ${remote} is not the one that is here.`,
    fix: `Compare them with git ls-remote ${remote} ${name}. release-wizard never replaces a tag.`,
  };
}

/** Tags HEAD with the version that is in the files, or with `bump` where a version is only a tag. */
export async function planTagging(options: SituationOptions): Promise<Task & { names: string[] }> {
  const situation = await readSituation(await openWorkplace(options), options);
  const { project } = situation;
  const { repository, config } = project;
  const meant = packagesMeant(project, options.packages);
  // Of many packages, those that have their tag already are passed over.
  const isDue = ({ current, releases }: Package): boolean =>
    current !== undefined && !current.dev && !releases.some(({ version }) => version.text === current.text);
  const packages = meant.length > 1 && options.bump === undefined ? meant.filter(isDue) : meant;
  const releases = await drafted(
    situation,
    packages.map((found) => toBeTagged(situation, found)),
  );
  const names = releases.map(({ tag }) => tag);
  const sign = signing(project).tag;
  const tags = releases.map((release) => ({ name: release.tag, message: tagMessage(config, release, sign) }));
  const taken = checkRefsFree(
    names.map(tagRef),
    project.tags.map(({ name }) => tagRef(name)),
    'here',
  );
  const status = await repository.reader.status();
  const problems = [
    ...checkSituation(situation, status, { commit: false, tag: true, push: false }),
    ...checkRefNames(names, undefined),
    ...(taken.length > 0
      ? taken
      : releases.flatMap((release) =>
          checkTagging(
            situation,
            release,
            status.map(({ path }) => path),
          ),
        )),
  ];
  const title = `Tag ${shortOid(project.head.commit)} as ${listed(names)}${sign ? ', signed' : ''}`;
  const step = {
    kind: 'tag' as const,
    name: 'tag',
    title,
    tags,
    sign,
    needsTerminal: sign,
    ...chooseForTag(repository, sign, tags.length),
  };
  return { ...taskOf(project, tags.length > 0 ? [step] : [], problems), names };
}

function toBeTagged(situation: Situation, found: Package): NextRelease {
  const { bump } = situation.options;
  const isWritten = found.definition !== undefined || found.settings.versionCommand !== undefined;
  const version = bump === undefined ? (isWritten ? found.current : undefined) : versionFor(situation, found, bump);
  if (!version)
    throw usageError(
      'no-version',
      `No file holds the version of ${found.name}.`,
      'Name a version or a bump: release-wizard tag create minor',
    );
  const { changes, stableChanges } = historyOf(situation, found);
  return {
    package: found,
    version,
    reason: 'its tag was asked for',
    changes: isStable(version) ? stableChanges : changes,
  };
}

function checkTagging({ project, options }: Situation, release: ReleaseDraft, dirty: readonly string[]): Problem[] {
  const { package: found, version, tag } = release;
  const { definition, current } = found;
  const problems = checkVersion(release, options);
  if (definition && dirty.includes(definition.path) && options.allowDirty)
    problems.push({
      code: 'uncommitted-version',
      message: `${definition.path} has uncommitted changes, which the tag would not have.`,
      fix: 'Commit that file first.',
      path: definition.path,
    });
  if (options.force) return problems;
  const fix = 'Run release-wizard to make the release, or pass --force.';
  if (version.dev)
    problems.push({ code: 'development-version', message: `${version.text} is a development version.`, fix });
  else if (definition && current?.text !== version.text)
    problems.push({
      code: 'tag-mismatch',
      message: `The tag would be ${tag}, and ${definition.path} says ${current?.text}.`,
      fix,
      path: definition.path,
    });
  return [...problems, ...checkPolicy(project.config, project.head.branch, release)];
}

function localTags(project: Project, packages: readonly Package[], text: string): TagRef[] {
  const named = releasesNamed(project, packages, text).map(({ release }) => release.tag);
  if (named.length < 2) return named;
  throw usageError(
    'unclear-tag',
    `Several packages have a release ${text}.`,
    `Name one of the tags: ${listed(named.map(({ name }) => name))}.`,
  );
}

function unknownTag({ packages }: Project, text: string): Error {
  const known = packages.flatMap(({ releases }) => releases.map(({ tag }) => tag.name));
  return usageError(
    'unknown-tag',
    `There is no release tag ${text}.`,
    `${didYouMean(text, known)}Run release-wizard tag list to see them.`,
  );
}

/** The tags that are named, else every release tag or each package's last. */
export function tagsToPush(
  project: Project,
  packages: readonly Package[],
  texts: readonly string[],
  all: boolean,
): TagRef[] {
  if (texts.length === 0)
    return packages.flatMap(({ releases, last }) => (all ? releases : last ? [last] : []).map(({ tag }) => tag));
  return texts.flatMap((text) => {
    const tags = localTags(project, packages, text);
    if (tags.length === 0) throw unknownTag(project, text);
    return tags;
  });
}

/** Those that the remote lacks. One that it has with other content stops them all. */
export function missingFrom({ refs, remote }: OpenRemote, tags: readonly TagRef[]): TagRef[] {
  const clashes = tags.filter(({ name, oid }) => (refs.get(tagRef(name)) ?? oid) !== oid);
  if (clashes.length > 0)
    throw new ProblemError(
      'refused',
      clashes.map(({ name }) => differs(name, remote)),
    );
  return uniqueBy(tags, ({ name }) => name).filter(({ name }) => !refs.has(tagRef(name)));
}

/** One atomic push that changes nothing here, so there is nothing to journal. */
export async function pushTags(
  { repository }: Project,
  view: OpenRemote,
  tags: readonly TagRef[],
  host: Host,
): Promise<void> {
  const remote = await remoteFor(repository, view, { signal: host.signal, mayPrompt: host.lendTerminal !== undefined });
  await explained(view.remote, () =>
    remote.push(
      tags.map(({ name, oid }) => ({ ref: tagRef(name), to: oid })),
      { verify: true },
    ),
  );
}

export function assertFreeOn({ refs, remote }: OpenRemote, names: readonly string[]): void {
  const problems = checkRefsFree(names.map(tagRef), refs.keys(), `on ${remote}`);
  if (problems.length > 0) throw new ProblemError('refused', problems);
}

/** After a failed push the tags stay, as a release's do. */
export async function pushNewTags(
  project: Project,
  view: OpenRemote,
  names: readonly string[],
  host: Host,
): Promise<void> {
  const tags = (await project.repository.reader.tags()).filter(({ name }) => names.includes(name));
  try {
    await pushTags(project, view, tags, host);
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    const fix = 'Run release-wizard tag push to try again, or release-wizard tag delete.';
    throw new ProblemError('unfinished', [
      ...error.problems,
      { code: 'unfinished', message: `${listed(names)} is here, and not on ${view.remote}.`, fix },
    ]);
  }
}

/** With a remote, a tag that is left only there can be named too. */
export function planDeletion(
  project: Project,
  packages: readonly Package[],
  texts: readonly string[],
  view?: OpenRemote,
): Task & { tags: TagRef[] } {
  const onlyThere = (name: string): TagRef[] => {
    const oid = view?.refs.get(tagRef(name));
    const index = new TagIndex([{ name, oid: '', commit: '', date: project.date }]);
    return oid && project.packages.some((found) => index.matching(found.tagFormat, found.name).length > 0)
      ? [{ name, oid }]
      : [];
  };
  const named = texts.map((text) => {
    const [tag] = [...localTags(project, packages, text), ...onlyThere(text)];
    if (!tag) throw unknownTag(project, text);
    return { name: tag.name, oid: tag.oid };
  });
  const tags = uniqueBy(named, ({ name }) => name);
  if (view) missingFrom(view, tags);
  const remote = view && { remote: view.remote, adapter: view.adapter, timeoutSeconds: view.timeoutSeconds };
  const title = `Delete ${listed(
    tags.map(({ name }) => name),
    20,
  )} here${view ? ` and on ${view.remote}` : ''}`;
  const choice = chooseForTag(project.repository, false, tags.length);
  return { ...taskOf(project, [{ kind: 'delete-tags', name: 'delete-tag', title, tags, remote, ...choice }]), tags };
}
