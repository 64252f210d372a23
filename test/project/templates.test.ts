// Templates that look like packages.
import { expect, test } from 'vitest';
import { preview } from '../support/branches';
import { createRepo } from '../support/repo';

const manifest = (name: string) => JSON.stringify({ name, version: '1.0.0' });

test.each([
  [['packages/*'], ['oar@1.0.1']],
  [
    ['packages/*', 'packages/.keel'],
    ['keel@1.0.1', 'oar@1.0.1'],
  ],
])('a hidden folder is a member only if a glob names its dot: %j', async (workspaces, tags) => {
  const repo = createRepo({
    'package.json': JSON.stringify({ private: true, workspaces }),
    'lerna.json': '{ "version": "independent" }',
    'packages/oar/package.json': manifest('oar'),
    'packages/.keel/package.json': manifest('keel'),
  }).tag('oar@1.0.0');
  if (tags.length > 1) repo.tag('keel@1.0.0');
  repo.commit('fix: both', { 'packages/oar/a.js': '', 'packages/.keel/a.js': '' });
  expect((await preview(repo)).tags).toEqual(tags);
});

test.each([
  ['<% if (lint) { -%>', []],
  ['{% if lint %}', []],
  ['name = ', [expect.stringContaining('gen/pyproject.toml:1 is not valid')]],
])('a manifest in another folder that breaks at %j', async (line, warnings) => {
  const repo = createRepo({ 'package.json': manifest('oar'), 'gen/pyproject.toml': `${line}\n[project]\n` });
  repo.tag('v1.0.0').commit('fix: a', { 'a.js': '' });
  expect(await preview(repo)).toMatchObject({ tags: ['v1.0.1'], warnings });
});
