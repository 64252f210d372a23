// Optional steps that the wizard offers, such as publishing or starting a changelog.
import { forgeOf } from '../addons/forge/find-forge';
import { forges } from '../addons/forge/forges';
import { publishSteps } from '../addons/publish/plan';
import type { CheckedPlan } from '../checks/check-plan';
import type { OptionalStep, ReleaseContext } from '../plan/context';
import type { PackageRelease } from '../plan/package-release';
import { stepsOf } from '../plan/plan';
import { latestFor, pluck, unique } from '../support/collections';
import { problemsOf } from '../support/problem';
import { listed } from '../support/text';
import { newChangelog } from './choices';

export interface Offer {
  name: OptionalStep;
  title: string;
}

/**
 * `read` is the context without the user's choices. A step that the config or a flag turns on or off is not offered.
 */
export function offersFor(read: ReleaseContext, { plan, releases = [] }: CheckedPlan): Promise<Offer[]> {
  const isDelivered = stepsOf(plan, 'push').length > 0 && stepsOf(plan, 'tag').length > 0;
  const inputs = [isDelivered, plan.merged, pluck(plan.releases, 'tag').join()];
  return known(read, inputs, () => findOffers(read, releases, isDelivered, plan.merged !== undefined));
}

const known = latestFor<Promise<Offer[]>>();

/** After a merged pull request, no file is written any more. */
async function findOffers(
  read: ReleaseContext,
  releases: readonly PackageRelease[],
  isDelivered: boolean,
  isMerged: boolean,
): Promise<Offer[]> {
  const { project } = read;
  const { publishing, forgeRelease } = project.config;
  const changelogs = unique(isMerged ? [] : releases.flatMap((own) => newChangelog(read, own.package)?.path ?? []));
  const forge = isDelivered && forgeRelease === undefined ? forgeOf(project) : undefined;
  const steps =
    isDelivered && publishing === undefined
      ? await publishSteps(read, releases).catch((error: unknown) => {
          if (!problemsOf(error)) throw error;
          return [];
        })
      : [];
  const published = pluck(stepsOf({ steps }, 'publish'), 'package');
  const offers: (Offer | false | undefined)[] = [
    changelogs.length > 0 && { name: 'changelog', title: `Start ${listed(changelogs, 2)}` },
    published.length > 0 && { name: 'publish', title: `Publish ${listed(published, 2)}` },
    forge && { name: 'forge-release', title: `Create a ${forges[forge.type].title} release at ${forge.url}` },
  ];
  return offers.filter((offer) => typeof offer === 'object');
}
