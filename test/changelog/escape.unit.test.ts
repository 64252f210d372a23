import { expect, test } from 'vitest';
import { ESCAPES } from '../../source/changelog/escape';

test.each([
  ['markdown', 'read ~~x~~ and ~y~', String.raw`read \~\~x\~\~ and \~y\~`],
  ['markdown', '~~~ fences', String.raw`\~\~\~ fences`],
  ['markdown', '2. pass', String.raw`2\. pass`],
  ['markdown', '10) pass', String.raw`10\) pass`],
  ['rst', '2. pass', String.raw`\2. pass`],
  ['rst', '(a) pass', String.raw`\(a) pass`],
  ['rst', '#. pass', String.raw`\#. pass`],
])('in %s, "%s" is kept from being struck through or opening a block', (markup, subject, escaped) => {
  expect(ESCAPES[markup](subject)).toBe(escaped);
});

test.each(['from ~1.2 to ~1.3', 'read `~~x~~` in ~/.config', '2.0 is out', 'see 2. above'])(
  '"%s" needs no escape',
  (subject) => {
    expect(ESCAPES.markdown(subject)).toBe(subject);
  },
);
