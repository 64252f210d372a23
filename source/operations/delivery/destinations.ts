// Whether releases have reached the remote, their registries and the forge. For `status --delivery` and for warnings.
import type { Host } from '../../execute/progress';
import { tagRef } from '../../git/ref-name';
import type { ReleaseContext } from '../../plan/context';
import type { Step } from '../../plan/step';
import { groupBy, pluck, unique } from '../../support/collections';
import { assertRecoverable, warning, type Warning } from '../../support/problem';
import { listed } from '../../support/text';
import { askAbout, tagOfStep, type DeliveryState, type AskedStep } from './plan-delivery';
import { describeTagged, type Tagged, type TaggedRelease } from './tagged-releases';

export interface Destination {
  /** The name of the step that takes the release there. */
  step: 'push' | 'publish' | 'forge-release' | 'floating-tag';
  /** The remote, the package as its registry calls it, the forge's page, or the floating tag. */
  target: string;
  state: DeliveryState;
  why?: string;
}

export interface Destinations {
  /** By tag. */
  of: Map<string, Destination[]>;
  /** Why a server could not be asked. */
  failures: string[];
}

/** The config keys of the add-ons that can be asked, by their steps. */
const KEYS = { publish: 'publishing', 'forge-release': 'forgeRelease', 'floating-tag': 'floatingTags' } as const;

/** A server that fails does not hide what the others answer. */
export async function readDestinations(
  context: ReleaseContext,
  tagged: readonly Tagged[],
  host: Host,
): Promise<Destinations> {
  const { project, remote } = context;
  const releases = await describeTagged(context, tagged, { isOnlyAsked: true });
  const failures: string[] = [];
  const askOne = async (step: keyof typeof KEYS): Promise<(Destination & { tag?: string })[]> => {
    const off = {
      publishing: false,
      forgeRelease: false,
      floatingTags: false,
      releaseComments: false,
      downstream: undefined,
    };
    const config = { ...project.config, ...off, [KEYS[step]]: project.config[KEYS[step]] };
    try {
      const asked = await askAbout({ ...context, project: { ...project, config } }, releases, host);
      return asked.filter((each) => each.step.kind === step).map((each) => ({ step, ...destinationOf(each) }));
    } catch (error) {
      assertRecoverable(error);
      const why = error.problems[0]?.message;
      // With no tool to publish it, there is no registry to ask.
      const state = error.problems[0]?.code === 'no-publisher' ? 'left-out' : 'unknown';
      if (why && state === 'unknown') failures.push(why);
      return releases.map(({ tag, package: { name } }) => ({ tag, step, target: name, state, why }));
    }
  };
  const pushed = ({ tag }: TaggedRelease): Destination & { tag: string } => ({
    tag,
    step: 'push',
    target: remote?.remote ?? 'a remote',
    state: remote?.refs ? (remote.refs.has(tagRef(tag)) ? 'arrived' : 'missing') : remote ? 'unknown' : 'missing',
    why: remote?.error?.message,
  });
  const steps = (['publish', 'forge-release', 'floating-tag'] as const).filter((step) => project.config[KEYS[step]]);
  const all = [...releases.map(pushed), ...(await Promise.all(steps.map(askOne))).flat()];
  const byTag = groupBy(all, ({ tag }) => tag);
  const ofTag = (name: string): Destination[] =>
    (byTag.get(name) ?? []).map(({ tag: _, ...destination }) => destination);
  return { of: new Map(releases.map(({ tag }) => [tag, ofTag(tag)])), failures };
}

function destinationOf({ step, state }: AskedStep): Omit<Destination, 'step'> & { tag?: string } {
  const why = state === 'left-out' ? step.skipped : state === 'unknown' ? whyUnknown(step) : undefined;
  return { tag: tagOfStep(step), target: targetOf(step), state, ...(why && { why }) };
}

function targetOf(step: Step): string {
  if (step.kind === 'publish') return step.package;
  return step.kind === 'floating-tag' ? step.floating.name : (step.kind === 'forge-release' && step.forge?.url) || '';
}

function whyUnknown(step: Step): string {
  if (step.kind === 'forge-release') return step.forge ? 'there is no token' : 'the forge is not known';
  if (step.kind !== 'publish') return 'the remote did not answer';
  return step.registry ? 'its registry does not list its versions' : 'no registry can be asked';
}

/** "published", "not on the forge". `all` are the destinations of the same release. */
export function describeDestination({ step, target, state }: Destination, all: readonly Destination[]): string {
  const isOneOfSeveral = all.filter((other) => other.step === step && other.state !== 'left-out').length > 1;
  const done = {
    push: `pushed to ${target}`,
    publish: isOneOfSeveral ? `published as ${target}` : 'published',
    'forge-release': 'on the forge',
    'floating-tag': `tagged ${target}`,
  }[step];
  return state === 'arrived' ? done : state === 'unknown' ? `perhaps ${done}` : `not ${done}`;
}

const MAX_NAMED = 8;

/** One warning names all that is missing, with the command that delivers it. */
export function undeliveredWarnings({ of, failures }: Destinations): Warning[] {
  const gaps = [...of].flatMap(([tag, destinations]) => {
    const missing = destinations.filter(({ state }) => state === 'missing');
    const text = listed(
      missing.map((destination) => describeDestination(destination, destinations)),
      MAX_NAMED,
    );
    return missing.length > 0 ? [{ tag, text, steps: pluck(missing, 'step') }] : [];
  });
  const unknown = failures.map((cause) =>
    warning(
      'unknown-published',
      `Could not check whether ${listed([...of.keys()])} reached every destination. ${cause}`,
      'Run release-wizard status --delivery to ask again.',
    ),
  );
  if (gaps.length === 0) return unknown;

  const sentences = [...groupBy(gaps, ({ text }) => text)].map(
    ([text, same]) => `${listed(pluck(same, 'tag'), MAX_NAMED)} ${same.length > 1 ? 'are' : 'is'} tagged, but ${text}.`,
  );
  const steps = unique(gaps.flatMap((gap) => gap.steps));
  const tagsOf = (some: typeof gaps): string => pluck(some, 'tag').join(' ');
  const flags = (['publish', 'forge-release'] as const).filter((step) => steps.includes(step));
  const commands = [
    steps.includes('push') && `release-wizard tag push ${tagsOf(gaps.filter((gap) => gap.steps.includes('push')))}`,
    ['release-wizard publish', tagsOf(gaps), ...flags.map((flag) => `--${flag}`)].join(' '),
  ];
  const fix = `If that is not intended, run: ${commands.filter(Boolean).join(' && ')}`;
  return [warning('undelivered', sentences.join(' '), fix), ...unknown];
}
