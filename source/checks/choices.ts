// Warnings about the choices made in the wizard.
import { recommend } from '../changes/bump';
import type { PackageRelease } from '../plan/package-release';
import type { Draft } from '../plan/plan-release';
import { warning, type Warning } from '../support/problem';
import { firstLine } from '../support/text';
import { levelBetween } from '../version/parts';
import { highestLevel } from '../version/scheme';

export function choiceWarnings(draft: Draft): Warning[] {
  const { context, releases, enabled } = draft;
  return [
    ...(context.isInteractive ? releases.flatMap(bumpBelowNotes) : []),
    ...(enabled.write ? releases.flatMap((release) => leftOutFiles(draft, release)) : []),
  ];
}

/** Warns if the chosen bump is lower than the notes call for. Guessed bumps and dropped entries do not count. */
function bumpBelowNotes({
  package: { name, lastStable, scheme },
  version,
  changes,
  isAutomatic,
}: PackageRelease): Warning[] {
  if (isAutomatic || !lastStable || scheme.advance) return [];
  const announced = changes.flatMap((change) =>
    change.isGuess || change.section === false ? [] : { ...change, version: undefined },
  );
  const { level, deciding } = recommend(announced, lastStable.version);
  const chosen = levelBetween(lastStable.version, version);
  const [first] = deciding;
  if (!first || highestLevel([level, chosen]) === chosen) return [];
  const what = first.level === 'major' ? 'a breaking change' : 'a feature';
  return [
    warning(
      'below-notes',
      `${name} ${version.text} is a ${chosen} release, but its notes announce ${what}: "${firstLine(first.breaking ?? first.description)}".`,
      `Choose a ${level} release, or correct that change.`,
    ),
  ];
}

function leftOutFiles({ leftOut }: Draft, { package: pkg, version, tag, history }: PackageRelease): Warning[] {
  return leftOut.flatMap(({ path }) => {
    const kept = [pkg.definition, ...pkg.manifests.map(({ definition }) => definition)].find(
      (site) => site?.path === path && site.text !== version.text,
    );
    const message = kept
      ? `${path} is left out, so it says ${kept.text} in the release ${tag}.`
      : history.changeFiles.some(({ file }) => file.path === path) &&
        `${path} is left out, so the next release will list that change again.`;
    return message ? warning('left-out', message, 'If that is not intended, put the file back.', { path }) : [];
  });
}
