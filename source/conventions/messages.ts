// Rules for how release commits and tags are worded.
import { fitsAnyRelease, isGenericSubject } from '../commits/release-subject';
import { replaceSpans } from '../formats/span';
import { dateIn, versionsBesideDate } from '../formats/versions-in-text';
import { RECENT, type Release } from '../releases/release';
import { isDefined, pluck, unique } from '../support/collections';
import { literal } from '../support/placeholders';
import { firstLine, printable } from '../support/text';
import type { Past } from './past';
import { tally, type Rule } from './rules';

const NAME_BEFORE_VERSION = /@?[\w./-]+(?=[@ ]v?\$\{version)/g;

export const withoutDate = (line: string): string => line.replace(dateIn(line)?.text ?? '', '').trim();

export function withDatePlaceholder(template: string): string {
  const date = dateIn(template);
  return date ? replaceSpans(template, [{ ...date, text: `\${date:${date.format}}` }]) : template;
}

/** Turns "Release 1.2.0" into "Release ${version}". Undefined if it names a version that has no placeholder. */
export function templateOf(message: string, placeholders: Record<string, string | undefined>): string | undefined {
  const subject = literal(
    printable(firstLine(message))
      .replace(/ \([#!]\d+\)$/, '')
      .trim(),
  );
  const versions = versionsBesideDate(subject, Object.keys(placeholders));
  const named = versions.flatMap((span) => {
    const text = placeholders[span.text];
    return text === undefined ? [] : [{ ...span, text }];
  });
  // Also give up if one version appears twice, as in "a 1.2.0, b 1.2.0": that commit released several packages.
  return unique(pluck(named, 'text')).length < versions.length
    ? undefined
    : withDatePlaceholder(replaceSpans(subject, named));
}

export function wordingRules(past: Past): Rule[] {
  const { pkg, releases, project } = past;
  const recent = releases.slice(0, RECENT).map((to, index) => {
    const previous = releases[index + 1]?.version.text;
    const placeholders = { ...(previous && { [previous]: '${previousVersion}' }), [to.version.text]: '${version}' };
    return {
      to,
      subject: subjectOf(past, to, placeholders),
      tagMessage: tagTemplateOf(past.tagMessageOf(to), placeholders),
    };
  });
  const { subject: latest, tagMessage } = recent[0] ?? {};
  // If the last tag is on an ordinary commit, the project makes no release commits.
  const subjects =
    latest === undefined || project.config.commitMessage !== undefined
      ? []
      : unique(pluck(recent, 'subject')).filter(isDefined);
  return [
    ...subjects.map((commitMessage): Rule => ({
      kind:
        /\$\{(version|tag)\}/.test(commitMessage) &&
        isGenericSubject(commitMessage, pkg.name) &&
        commitMessage === latest
          ? 'generic subject'
          : 'subject',
      description: `The commit's subject is "${commitMessage}"`,
      ...tally(recent, ({ subject }) => subject === commitMessage),
      effect: { commitMessage },
    })),
    {
      kind: 'tag message',
      description: tagMessage ? `The tag's message is ${JSON.stringify(tagMessage)}` : 'Tags are lightweight',
      ...tally(recent.slice(0, 2), (release) => tagMessage !== undefined && release.tagMessage === tagMessage),
      effect: { tagMessage },
    },
  ];
}

function subjectOf(
  { pkg, commitsUpTo }: Past,
  release: Release,
  placeholders: Record<string, string>,
): string | undefined {
  // In a monorepo, "Release oar@1.2.0, hull@2.0.1" and "Release oar 1.2.0" must also fit other packages.
  const tags = /[^\s,]+\d(?:(?:,| and|,? &)? [^\s,]+\d\.\d[^\s,]*)*/g;
  const generalized = (message: string): string | undefined =>
    pkg.isMain
      ? templateOf(message, placeholders)
      : templateOf(
          firstLine(message).replace(tags, (run) => (run.split(/,? /).includes(release.tag.name) ? '\uffff' : run)),
          placeholders,
        )
          ?.replace('\uffff', '${tag}')
          .replace(NAME_BEFORE_VERSION, (word) => (word === pkg.name ? '${name}' : word));
  const templates = commitsUpTo(release).map(({ message, parents }) =>
    parents.length > 1 ? undefined : generalized(message),
  );
  const [tagged] = templates;
  const isAboutRelease = tagged !== undefined && fitsAnyRelease(tagged);
  return isAboutRelease ? tagged : templates.find((template) => /\$\{(version|tag)\}/.test(template ?? ''));
}

function tagTemplateOf(message: string | false, placeholders: Record<string, string>): string | false | undefined {
  if (message === false) return false;
  const subject = templateOf(message, placeholders);
  return subject ? subject + (message.trim().includes('\n') ? '\n\n${notes}' : '') : undefined;
}
