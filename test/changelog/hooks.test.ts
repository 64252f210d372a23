import { expect, test } from 'vitest';
import { lantern } from '../support/repo';

const OLD = '## 1.4.2\n\n- The wick.\n';
const THEIRS = '## 1.5.0\n\n- By the hook.\n\n';
/** Puts its section above the first release, as generators do. */
const GENERATOR = `const fs = require('node:fs');
fs.writeFileSync('CHANGELOG.md', fs.readFileSync('CHANGELOG.md', 'utf8').replace(/^(?=## 1)/m, ${JSON.stringify(THEIRS)}));`;

const withHooks = (changelog: string, hooks: object) =>
  lantern({ 'CHANGELOG.md': changelog, 'generate.cjs': GENERATOR, '.releaserc.json': JSON.stringify({ hooks }) });

test.each(['beforeBump', 'afterBump'])(
  "our section gives way to the %s hook's, and undo takes that back",
  async (moment) => {
    const repo = withHooks(OLD, { [moment]: 'node generate.cjs' });
    await repo.release();
    expect([repo.git('show', 'v1.5.0:CHANGELOG.md').trim(), repo.git('status', '--porcelain')]).toEqual([
      (THEIRS + OLD).trim(),
      '',
    ]);
    await repo.run('undo', '--yes');
    expect([repo.bytes('CHANGELOG.md').toString(), repo.git('status', '--porcelain')]).toEqual([OLD, '']);
  },
);

test("notes that people wrote join the hook's section", async () => {
  const repo = withHooks(`## [Unreleased]\n\n- By hand.\n\n${OLD}`, { afterBump: 'node generate.cjs' });
  await repo.release();
  expect(repo.bytes('CHANGELOG.md').toString()).toBe(
    `## [Unreleased]\n\n## 1.5.0\n\n- By hand.\n- By the hook.\n\n${OLD}`,
  );
});
