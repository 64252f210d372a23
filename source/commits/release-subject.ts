// Recognises the subjects of commits that only make a release or start the next development version.
import { replaceSpans } from '../formats/span';
import { versionsIn } from '../formats/versions-in-text';
import { wordsIn } from '../support/text';

/** Generic release words. A subject with any other, as in "Release 1.2.0: dark mode", may fit only that release. */
const GENERIC =
  /^(chore|build|ci|main|master|skip|release[ds]?|releasing|version|v|bump(ed|ing)?|prep(are[ds]?|aring)?|publish|cut|tag|update[ds]?|set|increment|number|new|for|to|the|from|of|stable|next|development|dev|iteration|start|begin|open|snapshot|cycle|back|now|work(ing)?|on)$/;

/** Whether a subject has only generic release words and the package's name. */
export function isGenericSubject(template: string, name = ''): boolean {
  const own = wordsIn(name);
  return wordsIn(template.replace(/\$\{.*?\}|\[(maven-release|gradle release)[- ]plugin\]/gi, ' ')).every(
    (word) => GENERIC.test(word) || own.includes(word),
  );
}

/** "Prepare for next development iteration" must not count as a change, or every release would call for another. */
export function isReleaseChore(subject: string): boolean {
  const versions = versionsIn(subject).map((span) => ({ ...span, text: ' ' }));
  // "Update build to 3.2" has only such words too, but names what was updated.
  if (/^(update|bump)\w* (build|ci|tag|main|dev) (from|to) /i.test(subject)) return false;
  return (
    (versions.length > 0 || /version|release|development|snapshot/i.test(subject)) &&
    isGenericSubject(replaceSpans(subject, versions))
  );
}

const OPENS_DEVELOPMENT = /\b(start|begin|open|after|next|post|dev|development|snapshot|work|working)\b/i;

/** "Release the autumn build" does. "Start the next release" opens a version instead. */
export function saysRelease(subject: string): boolean {
  return /\breleas/i.test(subject) && !OPENS_DEVELOPMENT.test(subject);
}

/** Whether a subject says nothing but that a release is made: "Version Packages", "oar 1.2.0" or "chore: publish". */
export function isReleaseSubject(subject: string, name?: string, knownVersions?: readonly string[]): boolean {
  const versions = versionsIn(subject, knownVersions).map((span) => ({ ...span, text: ' ' }));
  const words = replaceSpans(subject, versions).replace(/\bpackages\b/i, ' ');
  const isAboutOne = versions.length > 0 || /releas|version|publish/i.test(words);
  return isAboutOne && isGenericSubject(words, name) && !OPENS_DEVELOPMENT.test(words);
}

/** Whether the subject of a tagged commit, with placeholders for its versions, could serve for any later release. */
export function fitsAnyRelease(template: string): boolean {
  return (
    /releas|version|publish/i.test(template) && !/\b(major|minor|patch|dev\w*|next)\b|\$\{previous/i.test(template)
  );
}
