// The generated parts of the manual: flags, config keys and problem codes, as Markdown.
import { isDeepStrictEqual } from 'node:util';
import { toJsonSchema } from '@valibot/to-json-schema';
import { PROGRAM, type Definition } from '../../source/commands/definitions';
import { configSchema } from '../../source/config/schema';
import { WARNING_CODES } from '../../source/support/problem-codes';
import { readPage } from '../support/manual';

const code = (text: string) => `\`${text}\``;
const codes = (names: readonly string[]) => names.map(code).join(', ');

/** Help texts are plain, so the parts that Markdown would take for maths or HTML are made code, as are flags. */
const markdown = (text: string) => text.replace(/[\w./]*(?:\$\{\w+\}|<\w+>)(?:\.md|\/)?|--[a-z][a-z-]*/g, code);

/** The commands that do something, each with its whole name, such as `tag list`. */
function runnable(definition: Definition, name = ''): Definition[] {
  const inner = (definition.commands ?? []).flatMap((child) => runnable(child, `${name} ${child.name}`.trim()));
  return definition.load ? [{ ...definition, name }, ...inner] : inner;
}

/** A flag is described once. A later command only names it, unless its help there differs. */
export function flagReference() {
  const described = new Set<string>();
  const sections = runnable(PROGRAM).map(({ name, alias, description, argument, options = [] }) => {
    const [lines, repeated] = [[], []];
    const describe = (term: string, help: string, choices?: string[]) =>
      lines.push(`- ${code(term)}${choices ? ` (${codes(choices)})` : ''}: ${markdown(help)}`);
    if (argument) describe(...argument);
    for (const [flags, help, traits] of options.filter((option) => typeof option !== 'string')) {
      if (described.has(flags + help)) repeated.push(/--[\w-]+/.exec(flags)[0]);
      else describe(flags, help, traits?.choices);
      described.add(flags + help);
    }
    const others = repeated.filter((flag) => !['--json', '--cwd', '--config'].includes(flag));
    if (others.length > 0) lines.push(`- Also ${codes(others)}`);
    const sentence = `${description[0].toUpperCase()}${description.slice(1).replace(/\.$/, '')}.`;
    return [`### ${name || PROGRAM.name}`, sentence + (alias ? ` Alias: ${code(alias)}.` : ''), lines.join('\n')];
  });
  return sections.flat().filter(Boolean).join('\n\n');
}

/** The values that a JSON Schema allows, as in `string` or `` `false` ``. */
function typesOf(schema): string[] {
  if (schema.anyOf) return [...new Set<string>(schema.anyOf.flatMap(typesOf))];
  if ('const' in schema || schema.enum) return (schema.enum ?? [schema.const]).map(code);
  return [{ array: 'list', integer: 'number' }[schema.type] ?? schema.type];
}

/** The keys of an object, also of one in a list, a map or a union. */
function keysOf(schema) {
  if (!schema) return {};
  const inner = schema.anyOf ?? [schema.items, schema.additionalProperties];
  return schema.properties ?? Object.assign({}, ...inner.map(keysOf));
}

export function keyReference() {
  const top = keysOf(toJsonSchema(configSchema, { typeMode: 'input', ignoreActions: ['check'] }));
  function linesOf(keys, indent: string): string[] {
    const names = Object.keys(keys).filter((name) => keys[name].description);
    const repeated = names.filter((name) => keys !== top && isDeepStrictEqual(keys[name], top[name]));
    const lines = names
      .filter((name) => !repeated.includes(name))
      .flatMap((name) => [
        `${indent}- ${code(name)} (${typesOf(keys[name]).join(', ')}): ${markdown(keys[name].description)}`,
        ...linesOf(keysOf(keys[name]), `${indent}  `),
      ]);
    return repeated.length > 0 ? [...lines, `${indent}- Also ${codes(repeated)}`] : lines;
  }
  return linesOf(top, '').join('\n');
}

/** Each problem code, with the comment beside its first mention. Comments stay out of the built program. */
export function problemMeanings() {
  const meanings = new Map<string, string | undefined>();
  const mentions = readPage('source/support/problem-codes.ts').matchAll(/^ +(?:\| )?'([\w-]+)'[,;]?(?: \/\/ (.*))?$/gm);
  for (const [, name, meaning] of mentions) if (!meanings.has(name)) meanings.set(name, meaning);
  return meanings;
}

export function problemReference() {
  const isWarning = (name: string) => (WARNING_CODES as readonly string[]).includes(name);
  return [...problemMeanings()]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, meaning]) => `- ${code(name)}${isWarning(name) ? '†' : ''}: ${meaning}`)
    .join('\n');
}
