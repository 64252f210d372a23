// The wizard's choices that stand for flags and settings, applied to what was read.
import type { SourceFile } from '../files/project-files';
import type { Choices, ReleaseContext } from '../plan/context';
import { findChangelog } from '../project/find-changelog';
import type { Package } from '../project/project';
import { memoized } from '../support/collections';
import { withOverrides } from './read-context';

/** The changelog that a package would get. Undefined if it has one, or is to have none. */
export function newChangelog({ project, histories }: ReleaseContext, pkg: Package): SourceFile | undefined {
  if (histories.of.get(pkg)?.changelog || pkg.settings.changelog === false) return undefined;
  return findChangelog(project, { ...pkg, settings: { ...pkg.settings, changelog: true } });
}

const corrected = memoized((read: ReleaseContext) =>
  memoized((overrides: NonNullable<Choices['commitOverrides']>) => withOverrides(read, overrides)),
);

/** The context as it would have been read with those flags. It reads nothing from git. */
export async function withChoices(read: ReleaseContext, choices: Choices): Promise<ReleaseContext> {
  const { switchedOn = [], allowDirty, preid, commitOverrides = {} } = choices;
  let { project, histories } = Object.keys(commitOverrides).length > 0 ? await corrected(read)(commitOverrides) : read;
  const settings = {
    ...(switchedOn.includes('publish') && { publishing: true }),
    ...(switchedOn.includes('forge-release') && { forgeRelease: true }),
  };
  if (Object.keys(settings).length > 0) project = { ...project, config: { ...project.config, ...settings } };
  if (switchedOn.includes('changelog')) {
    const of = [...histories.of].map(
      ([pkg, history]) => [pkg, { ...history, changelog: history.changelog ?? newChangelog(read, pkg) }] as const,
    );
    histories = { ...histories, of: new Map(of) };
  }
  const options = allowDirty ? { ...read.options, allowDirty } : read.options;
  return { ...read, project, histories, options, labels: { ...read.labels, chosenPreid: preid } };
}
