// Rules for how the next cycle of work is opened: a development version, and the changelog's Unreleased heading.
import { outlineOf, textOf, unreleasedSection } from '../changelog/outline';
import { unreleasedAfter } from '../changelog/written-notes';
import { isGenericSubject } from '../commits/release-subject';
import { withText, type SourceFile } from '../files/project-files';
import type { Commit } from '../git/types';
import { findChangelog } from '../project/find-changelog';
import { RECENT } from '../releases/release';
import { isDefined } from '../support/collections';
import { fill, literal } from '../support/placeholders';
import { collecting } from '../support/problem';
import { parseAny } from '../version/detect-scheme';
import { versionPlaceholders } from '../version/placeholders';
import { styles } from '../version/styles';
import { templateOf } from './messages';
import { leadOf, type Past } from './past';
import type { Rule } from './rules';

const TOP_LENGTH = 10_000;
const BASES = ['${nextPatch}', '${nextMinor}', '${nextMajor}', '${version}'];

export async function nextCycleRules(past: Past): Promise<Rule[]> {
  const changelog = await collecting([], () => findChangelog(past.project, past.pkg));
  const waiting = changelog && unreleasedSection(outlineOf(changelog)) ? changelog : undefined;
  const rules = await Promise.all([
    waiting && underUnreleased(past, waiting),
    ...past.followUps.slice(-RECENT).map((commit) => afterRelease(past, commit, waiting)),
  ]);
  return rules.filter(isDefined);
}

async function underUnreleased({ last, textAt }: Past, changelog: SourceFile): Promise<Rule | undefined> {
  const text = await textAt(last.tag.commit, changelog.path);
  if (text === undefined) return undefined;
  const readIn = (part: string): string | false | undefined =>
    unreleasedAfter(withText(changelog, part), last.version.text);
  // Of a long changelog, the top is usually enough.
  const isLong = text.length > TOP_LENGTH && text !== changelog.text && !outlineOf(changelog).isOldestFirst;
  const unreleased =
    (isLong ? readIn(text.slice(0, text.lastIndexOf('\n', TOP_LENGTH) + 1)) : undefined) ?? readIn(text);
  if (unreleased === undefined) return undefined;
  const description = `A release ${unreleased === false ? 'removes' : 'keeps'} the changelog's Unreleased heading`;
  return { kind: 'under Unreleased', description, hits: [last], effect: { unreleased } };
}

/** Whether this commit, right after the last stable release, opened a development version. */
async function afterRelease(past: Past, { oid, message }: Commit, changelog?: SourceFile): Promise<Rule | undefined> {
  const { current, lastStable, definition, scheme, name } = past.pkg;
  if (!current?.dev || !lastStable || !definition) return undefined;
  const { tag, version } = lastStable;
  const [released, opened, notes] = await Promise.all([
    past.textAt(tag.commit, definition.path),
    past.textAt(oid, definition.path),
    changelog && past.textAt(oid, changelog.path),
  ]);
  const values = versionPlaceholders(version, scheme, past.project.date);
  const lead = leadOf(past, definition).trimStart();
  const postRelease = BASES.map((base) => base + literal(current.dev ?? '')).find(
    (template) => opened?.includes(lead + fill(template, values)) && !released?.includes(lead + fill(template, values)),
  );
  if (!postRelease) return undefined;

  const development = fill(postRelease, values);
  const parsed = parseAny(development);
  const subject = templateOf(message, {
    ...(parsed && { [styles.numeric(parsed)]: '${version:numeric}' }),
    [version.text]: '${previousVersion}',
    [development]: '${version}',
  });
  // R projects put "# lantern (development version)" back above the release.
  const outline = changelog && notes !== undefined ? outlineOf({ ...changelog, text: notes }) : undefined;
  const section = outline && unreleasedSection(outline);
  const heading =
    section &&
    literal(textOf(outline, { first: section.first, after: section.heading.after })).replace(
      development,
      '$${version}',
    );
  return {
    kind: 'after the release',
    description: `The next commit opens ${postRelease}`,
    hits: [lastStable],
    effect: {
      postRelease,
      postReleaseMessage: subject && isGenericSubject(subject, name) ? subject : undefined,
      postReleaseHeading: section?.version && !heading?.includes('${version}') ? undefined : heading,
    },
  };
}
