import type { Addon } from '../addon';
import { pullRequest, pushBranch, restore } from './run';

/** Only the runners are here. These steps replace some of a release's own, so `prepare.ts` plans them. */
export const addon: Addon = {
  plan: () => [],
  runners: { restore, 'push-branch': pushBranch, 'pull-request': pullRequest },
};
