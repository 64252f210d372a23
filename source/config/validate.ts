import * as v from 'valibot';
import { pluck } from '../support/collections';
import { ProblemError, warning, type Problem, type Warning } from '../support/problem';
import { didYouMean } from '../support/suggest';
import { lineAt, listed } from '../support/text';
import { configSchema, type Config } from './schema';
import type { ToolConfig } from './tools';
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

/** The keys whose paths start from the root. They are left out for a config in another folder. */
const ROOT_KEYS = ['packages', 'files', 'changelog', 'ignoreChanges'];

/** A translated value that our config would refuse is not the user's mistake, so it is left out and named. */
export function validateTools(tools: readonly ToolConfig[], dir: string): { configs: Config[]; warnings: Warning[] } {
  const results = tools.map(({ tool, file, settings, untranslated }) => {
    const parts = Object.entries(JSON.parse(JSON.stringify(settings)) as Data).map(([key, value]) => {
      const result = v.safeParse(configSchema, { [key]: value });
      return { key, config: result.success && (dir === '' || !ROOT_KEYS.includes(key)) ? result.output : undefined };
    });
    const left = [
      ...untranslated,
      ...pluck(
        parts.filter(({ config }) => !config),
        'key',
      ),
    ].map((key) => `"${key}"`);
    const message = `${file}: ${tool}'s ${listed(left, 8)} cannot be applied here, so the release may differ from its own.`;
    const fix = 'Set what you need in release-wizard\'s config, with "otherTools": false.';
    return {
      config: parts.reduce<Config>((all, { config }) => ({ ...all, ...config }), {}),
      warnings: left.length > 0 ? [warning('other-tool', message, fix, { path: file })] : [],
    };
  });
  return { configs: pluck(results, 'config'), warnings: results.flatMap(({ warnings }) => warnings) };
}
