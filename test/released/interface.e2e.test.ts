// What a release has offered, every later one offers. A fixture here is never changed: each release adds its own.
import { describe, expect, test } from 'vitest';
import * as library from '../../source';
import { createRepo } from '../support/repo';
import { fixtureOf, RELEASES } from './fixtures';
import { answers, commandLines, configKeys, exportedNames, sourceText } from './interface';

const lacking = (promised: string[], offered: string[]) => promised.filter((line) => !offered.includes(line));

// These take seconds, and are the same for every release.
let answered: ReturnType<typeof answers>;
let exported: string[];

describe.each(RELEASES)('%s', (release) => {
  const promised = JSON.parse(fixtureOf(release, 'interface-0.1.0.json'));

  test('every command and flag is still there', async () => {
    expect(lacking(promised.commands, await commandLines(createRepo()))).toEqual([]);
  });

  test('every exit code and JSON field is the same', async () => {
    const offered = await (answered ??= answers());
    for (const [line, fields] of Object.entries<string[]>(promised.answers))
      expect(lacking(fields, offered[line]), line).toEqual([]);
  });

  test('every problem code is still in use', () => {
    const source = sourceText();
    expect(promised.problemCodes.filter((code) => !source.includes(`'${code}'`))).toEqual([]);
  });

  test('every config key takes what it took', () => {
    expect(lacking(promised.configKeys, configKeys())).toEqual([]);
  });

  test('every exported value is still there', () => {
    expect(lacking(promised.exports, Object.keys(library))).toEqual([]);
  });

  // Their shapes are compiled against in the test of the package.
  test.runIf(promised.types)('every exported type is still there', () => {
    expect(lacking(promised.types, (exported ??= exportedNames()))).toEqual([]);
  });
});
