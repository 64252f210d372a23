import type { Config } from '../config/schema';
import type { Runners } from '../execute/step-runner';
import { coreRunners } from '../execute/steps';
import type { ReleaseContext, ReleaseOptions } from '../plan/context';
import { stepsOf, type Plan } from '../plan/plan';
import type { AddonStep } from '../plan/step';
import type { Addon } from './addon';

interface Listing {
  /** The kinds of step that it runs. */
  kinds: AddonStep['kind'][];
  isOn: (config: Config, options: ReleaseOptions) => unknown;
  load: () => Promise<{ addon: Addon }>;
}

/** Steps at the same moment run in this order. An add-on's code is loaded only when it is used. */
const ADDONS: Listing[] = [
  { kinds: [], isOn: (_, { hooks }) => hooks !== false, load: () => import('./hooks') },
  {
    kinds: ['extension'],
    isOn: ({ extensions }, { hooks }) => hooks !== false && extensions,
    load: () => import('./extensions'),
  },
  { kinds: ['rehearse', 'publish'], isOn: ({ publishing }) => publishing, load: () => import('./publish') },
  {
    kinds: ['forge-release', 'delete-release'],
    isOn: ({ forgeRelease }) => forgeRelease,
    load: () => import('./forge'),
  },
  { kinds: ['floating-tag'], isOn: ({ floatingTags }) => floatingTags, load: () => import('./floating-tags') },
  { kinds: ['comment'], isOn: ({ releaseComments }) => releaseComments, load: () => import('./comments') },
  { kinds: [], isOn: ({ policy }) => policy?.passingChecks, load: () => import('./forge/passing-checks') },
  { kinds: ['downstream'], isOn: ({ downstream }) => downstream, load: () => import('./downstream') },
  { kinds: ['restore', 'push-branch', 'pull-request'], isOn: () => false, load: () => import('./pull-request') },
];

const load = (listings: readonly Listing[]): Promise<Addon[]> =>
  Promise.all(listings.map(async (listing) => (await listing.load()).addon));

/** The add-ons that the config and the flags switch on. */
export function addonsFor({ project, options }: ReleaseContext): Promise<Addon[]> {
  return load(ADDONS.filter(({ isOn }) => isOn(project.config, options)));
}

/** The runners that a plan needs. Without a plan, all of them. */
export async function runnersFor(plan?: Plan): Promise<Runners> {
  const needed = ADDONS.filter(({ kinds }) => !plan || kinds.some((kind) => stepsOf(plan, kind).length > 0));
  return (await load(needed)).reduce<Runners>((all, { runners }) => ({ ...all, ...runners }), coreRunners);
}
