import { prepareSnapshot } from '../addons/publish/snapshot/plan';
import { assertSnapshotTag } from '../addons/publish/snapshot/releases';
import { withWarningLevels } from '../checks/warning-levels';
import type { Host } from '../execute/progress';
import type { Outcome } from './outcome';
import { readContext } from './read-context';
import { runChecked, type RunOptions } from './release-steps';

/** Publishes the changed packages under this dist-tag. It needs no remote, and leaves the repository as it is. */
export async function publishSnapshot(tag: string, given: RunOptions, host: Host): Promise<Outcome> {
  assertSnapshotTag(tag);
  const options = {
    ...given,
    config: { ...given.config, publishing: true },
    changed: given.changed ?? (given.packages?.length ? undefined : true),
    distTag: tag,
    // Only uncommitted changes in a package that is published are refused.
    allowDirty: true,
  };
  const context = await readContext(options, host, { purpose: 'delivery', withRemote: false });
  const checked = await prepareSnapshot(context, tag, host.signal);
  return runChecked(context, withWarningLevels(checked, context.project.config), options, host);
}
