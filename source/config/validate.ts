import * as v from 'valibot';
import { ProblemError, type Problem } from '../support/problem';
import { didYouMean } from '../support/suggest';
import { lineAt } from '../support/text';
import { configSchema, type Config } from './schema';
import type { Data } from './tools/translator';

/** Where settings came from: a file with its text, a variable, or the command line. */
export interface Origin {
  name: string;
  text?: string;
}

const MAX_KEYS_LISTED = 12;

interface Fault {
  keys: string[];
  issue: v.GenericIssue;
}

export function validateConfig(data: unknown, origin: Origin): Config {
  if (Array.isArray(data)) data = 'a list';
  const result = v.safeParse(configSchema, data);
  if (result.success) return result.output;
  throw new ProblemError(
    'usage',
    result.issues.flatMap((issue) => faultsOf(issue, [])).map((fault) => describe(fault, origin)),
  );
}

/** For a union, reports the errors of the alternatives whose type matched, which are the specific ones. */
function faultsOf(issue: v.GenericIssue, above: string[]): Fault[] {
  const keys = [...above, ...(issue.path ?? []).map(({ key }) => String(key))];
  const deeper = (issue.issues ?? []).filter((inner) => inner.path !== undefined || inner.kind === 'validation');
  return deeper.length > 0 ? deeper.flatMap((inner) => faultsOf(inner, keys)) : [{ keys, issue }];
}

function describe({ keys, issue }: Fault, { name, text }: Origin): Problem {
  const key = keys.join('.').replace(/\.(\d+)(?=\.|$)/g, '[$1]');
  const offset = keys
    .filter((part) => !/^\d+$/.test(part))
    .reduce((from, part) => Math.max(from, text?.indexOf(part, from) ?? 0), 0);
  const place = text === undefined ? {} : { path: name, line: lineAt(text, offset) };
  const at = place.line === undefined ? name : `${name}:${place.line}`;
  if (issue.type === 'strict_object' && issue.expected === 'never') {
    const known = knownKeys(configSchema, keys.slice(0, -1));
    const fix =
      didYouMean(keys.at(-1) ?? '', known).trim() ||
      `Remove it.${known.length > MAX_KEYS_LISTED ? ' The manual lists the keys.' : ` The keys here are ${known.join(', ')}.`}`;
    return { code: 'unknown-config-key', message: `${at}: "${key}" is not a known key.`, fix, ...place };
  }
  return {
    code: 'invalid-config',
    message: `${at}: ${key ? `"${key}"` : 'the config'} is wrong: ${causeOf(issue)}.`,
    fix: 'Correct that value.',
    ...place,
  };
}

const TYPE_NAMES: Record<string, string> = {
  Array: 'a list',
  Object: 'an object',
  string: 'a string',
  number: 'a number',
  boolean: 'true or false',
};

function causeOf({ input, kind, message, expected, received, type }: v.GenericIssue): string {
  if (input === undefined) return 'it is missing';
  if (kind === 'validation' && !message.startsWith('Invalid')) return message;
  const named = (text: string): string => (Object.hasOwn(TYPE_NAMES, text) ? TYPE_NAMES[text] : undefined) ?? text;
  const wanted =
    expected
      ?.replace(/^\(|\)$/g, '')
      .split(' | ')
      .map(named)
      .join(' or ') ?? `an ${type}`;
  return `it should be ${wanted}, not ${named(received)}`;
}

/** Why our config would refuse these settings, without saying where they stand. */
export function objectionsTo(data: Data): string[] {
  const { issues = [] } = v.safeParse(configSchema, data);
  return issues.flatMap((issue) => faultsOf(issue, [])).map(({ issue }) => causeOf(issue));
}

interface SchemaShape {
  entries?: Record<string, SchemaShape>;
  wrapped?: SchemaShape;
  item?: SchemaShape;
  value?: SchemaShape;
  options?: unknown[];
}

function knownKeys(schema: unknown, path: string[]): string[] {
  const { entries, wrapped, item, value, options } = (schema ?? {}) as SchemaShape;
  if (wrapped ?? options) return (options ?? [wrapped]).flatMap((option) => knownKeys(option, path));
  const [first, ...rest] = path;
  return first === undefined ? Object.keys(entries ?? {}) : knownKeys(entries?.[first] ?? item ?? value, rest);
}

/** Settings from `RELEASE_WIZARD_*` variables: `RELEASE_WIZARD_TAG_FORMAT` sets `tagFormat`. */
export function configFromEnv(env: NodeJS.ProcessEnv): Config[] {
  return Object.keys(configSchema.entries).flatMap((key) => {
    const name = `RELEASE_WIZARD_${key.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
    const text = env[name];
    if (!text) return [];
    // `false`, `30` and `["main"]` are JSON; anything else is text.
    const readings = [{ [key]: asJson(text) ?? text }, { [key]: text }];
    return [validateConfig(readings.find((reading) => v.is(configSchema, reading)) ?? readings[0], { name })];
  });
}

function asJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
