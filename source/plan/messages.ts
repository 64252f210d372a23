import type { Config } from '../config/schema';
import { personFor } from '../git/identity';
import type { Project } from '../project/project';
import { mostCommon, pluck, unique } from '../support/collections';
import { baseOf } from '../support/paths';
import { fill, placeholdersIn, withOwnPlaceholders, type Placeholders } from '../support/placeholders';
import { disarmSkipCi } from '../support/skip-ci';
import { count, printable } from '../support/text';
import type { PackageRelease } from './package-release';

const MAX_SUBJECT_LENGTH = 72;
const NAME_BEFORE_VERSION = /\$\{name\}[@ ]?v?(?=\$\{version)|v(?=\$\{version)/g;

function message(template: string, values: Placeholders): string {
  return `${printable(fill(withOwnPlaceholders(template), values)).trim()}\n`;
}

/** A `[skip ci]` quoted in the notes must not skip CI. One in the template itself should. */
const quotedNotes = ({ values }: PackageRelease): string => disarmSkipCi(fill('${notes}', values));

/** `edited` is the user's template. It is taken as it is, even for several packages. */
export function commitMessage(config: Config, releases: readonly PackageRelease[], edited?: string): string {
  const [first] = releases;
  if (edited !== undefined) return message(edited, first ? { ...first.values, notes: quotedNotes(first) } : {});
  if (first && releases.length === 1) {
    return message(
      config.commitMessage ??
        first.conventions.commitMessage ??
        `chore(release): \${${first.package.isMain ? 'version' : 'tag'}}`,
      { ...first.values, notes: quotedNotes(first) },
    );
  }
  // For several packages, each placeholder that names the release names them all.
  const tags = releases.map(({ tag }) => tag);
  const template = withOwnPlaceholders(config.commitMessage ?? sharedSubject(releases) ?? 'chore(release): ${tag}');
  const fits = template.length + tags.join(', ').length <= MAX_SUBJECT_LENGTH;
  const all = fits ? tags.join(', ') : count(releases.length, 'package');
  const name = placeholdersIn(template).some((used) => used.name === 'version' || used.name === 'tag') ? '' : all;
  const notes = releases.map((release) => `## ${release.tag}\n\n${quotedNotes(release)}`).join('\n\n');
  const subject = message(template.replace(NAME_BEFORE_VERSION, ''), {
    ...first?.values,
    version: all,
    tag: all,
    name,
    notes,
  });
  return fits ? subject : `${subject}\n${tags.map((tag) => `- ${tag}\n`).join('')}`;
}

/** Adds the trailers that the last release commits had. */
export function withLearnedTrailers(
  message: string,
  { repository }: Project,
  releases: readonly PackageRelease[],
): string {
  const learned = pluck(releases, 'conventions');
  const person = learned.some(({ signsOff }) => signsOff) && personFor('committer', repository);
  const lines = [
    ...unique(learned.flatMap(({ trailers = [] }) => trailers)),
    ...(person ? [`Signed-off-by: ${person.name} <${person.email}>`] : []),
  ];
  return lines.length > 0 ? `${message}\n${lines.join('\n')}\n` : message;
}

/** The most common learned subject, among those that could name several releases. */
function sharedSubject(releases: readonly PackageRelease[]): string | undefined {
  const subjects = releases.flatMap(({ package: pkg, conventions: { commitMessage: subject } }) => {
    const isAboutOne =
      subject?.split(/[^\w-]+/).includes(baseOf(pkg.name)) ||
      /\$\{previous|[^\s(]\$\{version/.test(subject?.replace(NAME_BEFORE_VERSION, '') ?? '');
    return subject === undefined || isAboutOne ? [] : [subject];
  });
  return mostCommon(subjects);
}

export function postReleaseMessage(config: Config, releases: readonly PackageRelease[], edited?: string): string {
  const [first, second] = releases.filter(({ nextDevelopment }) => nextDevelopment);
  const keepsVersion = first?.nextDevelopment?.version.text === first?.version.text;
  const own = keepsVersion
    ? 'chore: go back to development'
    : (first?.conventions.postReleaseMessage ?? 'chore: start ${version}');
  const usual = second ? 'chore: start the next development versions' : own;
  return message(edited ?? config.postReleaseMessage ?? usual, first?.nextDevelopment?.values ?? {});
}

/** Undefined for a lightweight tag, which cannot be signed. */
export function tagMessage(
  config: Config,
  { conventions, values, editedTagMessage }: PackageRelease,
  sign: boolean,
): string | undefined {
  const template = editedTagMessage ?? config.tagMessage ?? conventions.tagMessage ?? '${tag}\n\n${notes}';
  if (template === false && !sign) return undefined;
  const text = message(template || '${tag}', values);
  return text.trim() === '' ? message('${tag}', values) : text;
}
