// Rules for the trailers of the release commit.
import { pluck } from '../support/collections';
import { printable } from '../support/text';
import type { Past } from './past';
import type { Rule } from './rules';

const TRAILER = /^[A-Za-z][\w-]*: \S.*$/;
/** These credit a person, point at other work, or steer one release. */
const NOT_TO_COPY = /^(\S+-by|closes|fixes|resolves|refs?|see(-also)?|cc|breaking-change|release\S*):/i;

function trailersIn(message: string): string[] {
  const [, ...paragraphs] = printable(message)
    .trim()
    .split(/\n\s*\n/);
  const lines = paragraphs.at(-1)?.split('\n') ?? [];
  return lines.every((line) => TRAILER.test(line)) ? lines : [];
}

/**
 * Copies the trailers that all recent release commits have. A sign-off is not copied, but made for whoever releases.
 */
export function trailerRules({ releaseCommits, last, project }: Past): Rule[] {
  if (releaseCommits[0]?.release !== last || project.config.commitMessage !== undefined) return [];
  const hits = pluck(releaseCommits, 'release');
  const all = releaseCommits.map(({ commit }) => trailersIn(commit.message));
  const trailers = (all[0] ?? []).filter(
    (line) => !NOT_TO_COPY.test(line) && all.every((lines) => lines.includes(line)),
  );
  const signsOff = all.every((lines) => lines.some((line) => /^signed-off-by:/i.test(line)));
  return [
    { kind: 'sign-off', description: 'The commit is signed off', hits: signsOff ? hits : [], effect: { signsOff } },
    {
      kind: 'trailers',
      description: `The commit ends with "${trailers.join('", "')}"`,
      hits: trailers.length > 0 ? hits : [],
      effect: { trailers },
    },
  ];
}
