import { expect, test } from 'vitest';
import { cutMarkdown, withoutMentions } from '../../source/addons/forge/markdown';
import { pullRequestText } from '../../source/addons/pull-request/text';
import { skipCiIn } from '../../source/support/skip-ci';

/** `@no` marks a mention that must be disarmed, and `@as` one that must stay as written. */
test.each([
  'read @no and (@no), _@no_ and a/@no',
  'mail@as.example',
  '`@as` @no ``a ` @as`` @no',
  'a span `over\n@as lines` @no',
  '- a lone ` @no\n- another ` @no',
  'an escaped \\` @no `',
  'https://example.com/search?q=@as/core @no <https://example.com/@as> www.example.com/?@as',
  '[@as](../@as "by @as") @no [![@as](a.svg)](b(@as))',
  '[label]: /people/@as\n\n[^1]: @no',
  '<a href="/@as">x</a> <code>@as</code> a < @no > b',
  '~~~ts\n@as\n```\n@as\n~~~\n@no',
  '````\n```\n@as\n````\n@no',
  '```\r\n@as\r\n```\r\n@no',
  '- item\n\n  ```\n  @as\n  ```\n\n  @no',
  '- ```\n  @as\n- @no',
  '> ```\n> @as\n\n@no',
  '```@as``` @no',
  'text\n\n    @as\n\n@no\n    @no',
  '- item\n\n    @no\n\n      @as',
  '- item\n  - inner\n\n    @no',
])('mentions are disarmed, and code and links stay, in %j', (notes) => {
  expect(withoutMentions(notes)).toBe(notes.replaceAll('@no', '@&#8203;no'));
  expect(withoutMentions(withoutMentions(notes))).toBe(withoutMentions(notes));
});

test('a cut closes the block that it leaves open, within the limit', () => {
  const notes = `- a\n\n  ~~~~\n${'  code\n'.repeat(20)}  ~~~~\n`;
  expect(cutMarkdown(notes, 40, '\n…')).toBe('- a\n\n  ~~~~\n  code\n  code\n  ~~~~\n…');
  expect(cutMarkdown(notes, notes.length, '\n…')).toBe(notes);
});

test.each(['\\[skip ci]', '`[CI SKIP]`', '[no ci]', '[skip actions]', '[ci_skip]', '\n\nskip-checks: true'])(
  'the text of a pull request stops no job with %j, and reads the same',
  (marker) => {
    const release = { package: 'oar', from: '1.0.0', to: '1.0.1', tag: 'v1.0.1', reason: '', notes: `- a ${marker}` };
    const { body } = pullRequestText('chore: release', [release]);
    expect([skipCiIn(release.notes) !== undefined, skipCiIn(body)]).toEqual([true, undefined]);
    expect(body.replaceAll('\u200b', '')).toContain(release.notes);
  },
);
