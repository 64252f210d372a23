import type { Host } from '../execute/progress';
import { defaultChoices } from '../plan/plan-release';
import type { Outcome } from './outcome';
import { readContext, type ContextOptions } from './read-context';
import { executeRelease, prepareRelease, reasonToStop } from './release-steps';

/** Plans, checks and makes the release that the options ask for, with no questions. */
export async function release(options: ContextOptions, host: Host): Promise<Outcome> {
  const context = await readContext(options, host);
  if (context.project.config.pullRequest)
    return (await import('./pull-request')).releaseThroughPullRequest(context, options, host);
  const checked = await prepareRelease(context, defaultChoices(context), host);
  return reasonToStop(checked, options) ?? executeRelease(context.project.repository, checked, host);
}
