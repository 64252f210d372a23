import { showVersions } from '../operations/show';
import { isDefined } from '../support/collections';
import { exitCodes, usageError } from '../support/problem';
import { releaseOptions, type BumpFlags, type Handler } from './handler';

interface ShowFlags extends BumpFlags {
  next?: string | true;
  style?: string;
  branch?: boolean;
  all?: boolean;
  exact?: boolean;
}

export const show: Handler<ShowFlags> = async (flags, _, terminal) => {
  const { next, branch, all, exact, style = branch ? 'describe' : undefined } = flags;
  if (
    next === undefined &&
    [flags.preid, flags.prereleaseStart, flags.meta, flags.keepMeta, flags.by].some(isDefined)
  ) {
    const fix = "Add --next, or extend the current version with --style '${version}+${sha}'.";
    throw usageError(
      'bad-usage',
      '--preid, --prerelease-start, --meta, --keep-meta and --by are for the next version.',
      fix,
    );
  }
  const { versions, isList, warnings } = await showVersions({
    ...releaseOptions(flags, next === true ? undefined : next),
    next: next !== undefined,
    withBranch: branch,
    isBare: !flags.json,
    style,
    all,
    exact,
  });
  const isUnchanged = versions.every(({ isNew }) => isNew === false);
  terminal.warnings(warnings);
  if (isUnchanged) terminal.remark('There is nothing to release, so this is the current version.');
  if (flags.json) terminal.json(isList ? { packages: versions } : versions[0]);
  else
    for (const shown of versions)
      terminal.stdout.verbatim(terminal.safe(`${isList ? `${shown.package} ` : ''}${shown.version ?? '-'}`));
  return exitCodes.done;
};
