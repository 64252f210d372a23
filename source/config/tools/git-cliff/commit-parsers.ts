// git-cliff's `commit_parsers`, which release-plz takes too.
import { capitalized } from '../../../support/text';
import type { Leftovers } from '../leftovers';
import { asList, asRecord, asString, forEachKey, type Data } from '../translator';

const ANYTHING = /^\^?\.[*+]\$?$/;

/** The first parser that matches decides, as among our patterns. `body` is the template that prints the groups. */
export function sectionsOfParsers(
  parsers: unknown,
  body: string | undefined,
  left: Leftovers,
): { changeTypes: Data; defaultSection?: unknown } {
  const changeTypes: Data = {};
  const titleOf = (group: string | undefined): string | true => {
    if (group === undefined || group.includes('$') || body?.includes('group') === false) return true;
    const title = body?.includes('striptags') ? group.replace(/<[^>]*>/g, '').trim() : group;
    return body?.includes('upper_first') === false ? title : capitalized(title);
  };
  for (const { message, group, skip, ...others } of asList(parsers).map(asRecord)) {
    const section = skip ? false : titleOf(asString(group));
    if (typeof message !== 'string') {
      if (skip) left.add('commit_parsers', `one skips by ${Object.keys(others).join(' and ')}`);
    } else if (ANYTHING.test(message)) {
      return {
        changeTypes: { ...changeTypes, ...forEachKey(['feat', 'fix', 'perf', 'revert'], { section }) },
        defaultSection: section === true ? undefined : section,
      };
    } else {
      const pattern = left.pattern('commit_parsers', message);
      if (pattern !== undefined) changeTypes[pattern] ??= { section };
    }
  }
  return { changeTypes };
}
