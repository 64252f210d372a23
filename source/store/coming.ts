// The coming release, for those who only ask about it: no check is made, and nothing from the repository is run.
import { draftRelease, type ReleaseDraft } from '../plan/release-draft';
import { defaultBumps, resolveReleases, type NextRelease } from '../plan/releases';
import type { ReleaseOptions, Situation } from '../plan/request';
import { learnConventions } from '../project/conventions';
import { openWorkplace } from '../project/workplace';
import { ProblemError } from '../support/problem';
import { readSituation } from './situation';

export async function lookAround(options: ReleaseOptions): Promise<Situation> {
  return readSituation(await openWorkplace(options), { ...options, dryRun: true });
}

export function comingReleases(situation: Situation): NextRelease[] {
  const { problems } = situation.histories;
  if (problems.length > 0) throw new ProblemError('refused', problems);
  return resolveReleases(situation, { bumps: defaultBumps(situation) });
}

export async function readComingReleases(
  options: ReleaseOptions,
): Promise<{ situation: Situation; releases: NextRelease[] }> {
  const situation = await lookAround(options);
  return { situation, releases: comingReleases(situation) };
}

/** With their notes and messages, in the project's own manner. */
export async function drafted(situation: Situation, releases: readonly NextRelease[]): Promise<ReleaseDraft[]> {
  const learned = await learnConventions(
    situation.project,
    releases.map((release) => release.package),
  );
  const choices = { bumps: {}, leftOut: [], switchedOff: [], notes: {} };
  return releases.map((release) =>
    draftRelease(
      situation,
      release,
      learned.get(release.package) ?? { sites: release.package.sites, mentions: [] },
      choices,
    ),
  );
}
