// Git's steps. Each is planned for system git; `checkPlan` hands it to isomorphic-git where that is safe.
import type { PushTarget } from '../git/push-target';
import type { Project } from '../project/project';
import { networkTimeout } from '../project/remote';
import { count, firstLine, listed, shortOid } from '../support/text';
import type { ReleaseContext } from './context';
import { tagMessage } from './messages';
import type { PackageRelease } from './package-release';
import type { BranchStep, CommitStep, PushStep, TagStep } from './step';

function signs({ config, repository }: Project, ...gitKeys: string[]): boolean {
  return config.sign ?? gitKeys.some((key) => repository.config.isOn(key));
}

export function branchStep(branch: string, skipped?: string): BranchStep {
  return {
    kind: 'branch',
    name: 'branch',
    title: `Switch to a new branch ${branch}`,
    skipped,
    branch,
    adapter: 'system',
  };
}

export function commitStep({ project, options }: ReleaseContext, name: string, message: string): CommitStep {
  const sign = signs(project, 'commit.gpgsign');
  return {
    kind: 'commit',
    name,
    title: `Commit "${firstLine(message)}"${sign ? ', signed' : ''}${/^Signed-off-by: /m.test(message) ? ', with your sign-off' : ''}`,
    message,
    sign,
    verify: options.verify ?? true,
    keepEditsOut: [],
    adapter: 'system',
  };
}

/** `commit` is shown in the title. Pass it when tagging a commit that already exists. */
export function tagStep(project: Project, releases: readonly PackageRelease[], commit?: string): TagStep {
  const sign = signs(project, 'tag.gpgsign', 'tag.forcesignannotated');
  const tags = releases
    .filter((release) => !release.package.isUntagged)
    .map((release) => ({ name: release.tag, message: tagMessage(project.config, release, sign) }));
  const kind = sign ? ', signed' : tags.some(({ message }) => message === undefined) ? ', lightweight' : '';
  const title = `Tag ${commit ? `${shortOid(commit)} as ` : ''}${listed(tags.map(({ name }) => name))}${kind}`;
  return {
    kind: 'tag',
    name: 'tag',
    title: title.trim(),
    skipped: tags.length === 0 ? 'private packages are not tagged' : undefined,
    tags,
    sign,
    needsTerminal: sign,
    adapter: 'system',
  };
}

/** `target` is absent if the repository has no remote. `tags` are named in the title. */
export function pushStep(
  { project, options }: Pick<ReleaseContext, 'project' | 'options'>,
  target: PushTarget | undefined,
  tags: readonly { name: string }[],
): PushStep {
  const { remote = '', url = '', branch } = target ?? {};
  const refs = [
    ...(branch ? [branch] : []),
    ...(tags.length > 1 ? [count(tags.length, 'tag')] : tags.map(({ name }) => name)),
  ];
  return {
    kind: 'push',
    name: 'push',
    title: target ? `Push ${listed(refs)} to ${remote} (${url})` : 'Push',
    skipped: target ? undefined : 'there is no remote',
    remote,
    url,
    branch,
    adapter: 'system',
    timeoutSeconds: networkTimeout(project),
    verify: options.verify ?? true,
    isFinal: true,
  };
}
