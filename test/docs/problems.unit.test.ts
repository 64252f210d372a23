import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../support/manual';
import { problemMeanings } from './reference';

/** These take the code first, and are made by a factory, so no declaration names their parameters. */
const RAISERS = ['warning', 'usageError', 'refusal', 'failure', "raising('cancelled')"];

const literalsOf = (node) =>
  !node
    ? []
    : ts.isConditionalExpression(node)
      ? [node.whenTrue, node.whenFalse].flatMap(literalsOf)
      : ts.isStringLiteralLike(node)
        ? [node.text]
        : [];

/** Every string that a file gives as a `code` property, or as the argument for a parameter named `code`. */
function codesIn(path: string, text: string) {
  const nodes = [];
  const collect = (node) => void (nodes.push(node), ts.forEachChild(node, collect));
  collect(ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true));
  const named = nodes.filter((node) => node.name?.text === 'code');
  const positions = new Map(RAISERS.map((name) => [name, 0]));
  for (const { parent, name } of named.filter(ts.isParameter))
    positions.set((parent.name ?? parent.parent.name)?.text, parent.parameters.indexOf(name.parent));
  return [
    ...named.filter(ts.isPropertyAssignment).map(({ initializer }) => initializer),
    ...nodes.filter(ts.isCallExpression).map((call) => call.arguments[positions.get(call.expression.getText())]),
  ].flatMap(literalsOf);
}

test('the list of problem codes has those that the source raises and no other, each with a sentence for the manual', () => {
  const inSource = readdirSync(join(CHECKOUT, 'source'), { recursive: true, encoding: 'utf8' })
    .filter((path) => /\.tsx?$/.test(path))
    .flatMap((path) => {
      const text = readFileSync(join(CHECKOUT, 'source', path), 'utf8');
      return /\b(code|warning|usageError|refusal|failure)\b/.test(text) ? codesIn(path, text) : [];
    })
    // A system error's code, such as ENOENT, is not a problem code.
    .filter((code) => !/^E[A-Z_]+$/.test(code));
  const meanings = problemMeanings();
  expect([...meanings.keys()].sort()).toEqual([...new Set(inSource)].sort());
  expect([...meanings].filter(([, meaning]) => !meaning?.endsWith('.'))).toEqual([]);
});
