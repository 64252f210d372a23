// Which CI files ask for a job when a tag is pushed.
import type { ProjectFiles } from '../files/project-files';
import { FormatError, type DataNode } from '../formats/node';
import { parseYaml } from '../formats/yaml';
import type { Forge } from '../git/servers';
import { escapeRegExp } from '../support/text';

const ACTIONS = /^\.(github|gitea|forgejo)\/workflows\/[^/]+\.ya?ml$/;
/** As in `if: startsWith(github.ref, 'refs/tags/')`, but not its negation. */
const ASKS_FOR_TAG = /(?<!! *)\b(startsWith|contains)\( *\w+\.(event\.)?ref, *'(refs\/)?tags|\.ref_type *== *'tag'/;
const GITLAB = /^\.gitlab-ci\.yml$|^\.gitlab\/.+\.ya?ml$/;

/** The workflows that run only for tags. One that runs on every push, as tests do, is not a release workflow. */
export function workflowsWaitingFor(files: ProjectFiles, tags: readonly string[], forge?: Forge): string[] {
  return files.tracked.filter((path) => {
    if (GITLAB.test(path)) return (forge ?? 'gitlab') === 'gitlab' && hasTagJob(files.peek(path));
    return ACTIONS.test(path) && forge !== 'gitlab' && startsOnTags(files.peek(path), tags);
  });
}

/** `if: $CI_COMMIT_TAG` or `only: [tags]`, but not a rule that keeps a job away from tags. */
function hasTagJob(text: string): boolean {
  return /^[^#\n]*\bif:.*\$CI_COMMIT_TAG\b(?! *(== *(null|""|'')|!~))(?!.*\n\s*when: never)|^ *only:\s*(refs:\s*)?[-[] *tags\b/m.test(
    text,
  );
}

function startsOnTags(text: string, tags: readonly string[]): boolean {
  let on: DataNode;
  try {
    on = parseYaml(text).get('on');
  } catch (error) {
    if (error instanceof FormatError) return false;
    throw error;
  }
  const patternsOf = (node: DataNode): string[] => (node.value === undefined ? node.values : [node.value]);
  const push = on.get('push');
  const [wanted, ignored] = [push.get('tags'), push.get('tags-ignore')];
  const isEveryPush = push.exists
    ? !push.entries.some(([key]) => /^(tags|branches)/.test(key))
    : patternsOf(on).includes('push');
  if (isEveryPush) return ASKS_FOR_TAG.test(text);
  return tags.some((tag) => (ignored.exists ? !matches(patternsOf(ignored), tag) : matches(patternsOf(wanted), tag)));
}

/** In a workflow's filter, the last pattern that matches decides, and one that starts with "!" leaves the tag out. */
function matches(patterns: readonly string[], tag: string): boolean {
  const last = patterns.findLast((pattern) => regExpOf(pattern.replace(/^!/, '')).test(tag));
  return last !== undefined && !last.startsWith('!');
}

/** `*` stops at a slash and `**` does not. `+`, `?` and `[0-9]` are as in a regular expression. */
function regExpOf(pattern: string): RegExp {
  const parts = pattern.matchAll(/(\*+)[+?]*|(?:(\[(?:[01]-[1-9]|a-z|A-Z|\w)+\])|\\?([^]))([+?]?)/g);
  const source = [...parts].map(([, stars, set, character = '', repeat]) => {
    if (stars) return stars === '*' ? '[^/]*' : '.*';
    return `${set ?? escapeRegExp(character)}${repeat}`;
  });
  return new RegExp(`^${source.join('')}$`);
}
