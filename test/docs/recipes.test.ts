import { expect, test } from 'vitest';
import { workflowsWaitingFor } from '../../source/checks/tag-workflows';
import { ProjectFiles } from '../../source/files/project-files';
import { isInstalled } from '../../source/support/programs';
import { ACTION, actionlint } from '../support/action';
import { codeBlocks, readPage } from '../support/manual';
import { lantern } from '../support/repo';
import { temporaryDir, writeFiles } from '../support/sandbox';

const workflows = codeBlocks('docs/ci.md', 'yaml');
const named = (name: string) => workflows.find((text) => text.startsWith(`name: ${name}\n`));

test('the first workflow is what init --ci writes', async () => {
  const repo = lantern({ 'package-lock.json': '{}' });
  await repo.release('init', '--ci', 'github');
  expect(repo.read('.github/workflows/release.yml')).toBe(named('release'));
});

test.skipIf(!isInstalled('actionlint', '.', process.env))('every workflow passes actionlint', () => {
  expect(workflows.map(actionlint)).toEqual(['', '', '']);
});

test("each of the action's inputs and outputs is documented", () => {
  const names = Object.keys({ ...ACTION.inputs, ...ACTION.outputs });
  expect(names.filter((name) => !readPage('docs/ci.md').includes(`\`${name}\``))).toEqual([]);
});

test.each(['v1.0.0', 'oar@1.0.0', '@lamps/oar@1.0.0'])('the tag %s starts the workflow that publishes', (tag) => {
  const [dir, path] = [temporaryDir(), '.github/workflows/publish.yml'];
  writeFiles(dir, { [path]: named('publish') });
  expect(workflowsWaitingFor(new ProjectFiles(dir, [path]), [tag])).toEqual([path]);
});
