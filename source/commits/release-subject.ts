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
