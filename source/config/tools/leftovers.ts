// Collects what a translator cannot carry over.
import { userRegExp } from '../../formats/user-regexp';
import { pluck, unique, uniqueBy } from '../../support/collections';
import { literal, variableFor, type PlaceholderName } from '../../support/placeholders';
import type { Config } from '../schema';
import type { Command } from '../values';
import { lookUp, type Converter } from './templates';
import { asList, type Data, type Leftover, type Translation } from './translator';

/** False, null and empty values ask for nothing. */
function isSet(value: unknown): boolean {
  return typeof value === 'object' && value !== null ? Object.values(value).some(isSet) : Boolean(value);
}

export const NO_PUSH = 'It never pushed. A release here commits, tags and pushes, unless you set "push": false.';

export class Leftovers {
  private readonly untranslated: Leftover[] = [];
  private readonly unread: Leftover[] = [];
  private readonly known: string[] = [];

  /** Names a setting that would change a release. */
  add(setting: string, reason?: string): undefined {
    this.untranslated.push({ setting, reason });
  }

  /** Sorts a table's keys into those that the translator knows and the others, so that `init` loses none unseen. */
  addOthers(data: Data, known: readonly string[], prefix = ''): void {
    for (const [key, value] of Object.entries(data)) {
      if (key === '$schema' || value === undefined) continue;
      if (!known.includes(key)) {
        if (isSet(value)) this.unread.push({ setting: prefix + key });
      } else if (isSet(value) || value === false) this.known.push(prefix + key);
    }
  }

  report(): Pick<Translation, 'untranslated' | 'unread' | 'taken'> {
    const left = new Set(pluck(this.untranslated, 'setting'));
    return {
      untranslated: uniqueBy(this.untranslated, (leftover) => JSON.stringify(leftover)),
      unread: this.unread.filter(({ setting }) => !left.has(setting)),
      taken: unique(this.known).filter((setting) => !left.has(setting)),
    };
  }

  /** A key of "changeTypes" for a tool's regular expression. Undefined if JavaScript cannot read it. */
  pattern(setting: string, source: string, lead = ''): string | undefined {
    try {
      const { source: own, flags } = userRegExp(source);
      return `/${lead ? `${lead}(?:${own})` : own}/${flags.replace('m', '')}`;
    } catch {
      return this.add(setting, `${source} is not a regular expression that JavaScript reads`);
    }
  }

  /** Our template for a setting. Undefined if it is not set, or cannot be converted. */
  template(setting: string, value: unknown, convert: Converter): string | undefined {
    if (value === undefined || value === null) return undefined;
    if (typeof value !== 'string') return this.add(setting, 'it is not text');
    return convert(value) ?? this.add(setting, `a placeholder in "${value}" has no counterpart`);
  }

  /** Commands for one of our hooks. `convert` gives each with our placeholders. */
  commands(setting: string, value: unknown, convert: Converter = literal): Command[] {
    return asList(value).flatMap((line) => {
      const template = this.template(setting, line, convert);
      if (!template?.trim()) return [];
      // A release is planned before any hook runs, and cannot take back what a hook has committed or pushed.
      const git = /\bgit\s+(commit|push|pull|merge|rebase|checkout|switch|reset|tag(?!\s+(-l|--list)))(?![\w-])/.exec(
        template,
      );
      if (git) this.add(setting, `"${String(line)}" runs git ${git[1]}, and a release does its own git work`);
      return git ? [] : [commandOf(template)];
    });
  }
}

/** Placeholders are filled only in a list of words. A line that needs the shell gets our variables in their place. */
function commandOf(template: string): Command {
  const bare = template.replace(/(?<!\$)\$\{\w+\}/g, '');
  if (bare !== template && /^(?!cd |echo |export )[\w./-]+ [\w@+=:,./ -]*$/.test(bare))
    return template.trim().split(/ +/);
  let quote = '';
  return template.replace(/\$\$\{|\$\{(\w+)\}|\\[^$]|["']/g, (token, name?: string) => {
    if (token === '$${') return '${';
    if (name === undefined) {
      if (token === quote) quote = '';
      else if (quote === '' && token.length === 1) quote = token;
      return token;
    }
    const variable = `\${${variableFor(name)}}`;
    return quote === '"' ? variable : `${quote}"${variable}"${quote}`;
  });
}

/** For a tool that gives its hooks variables: renames them, as `$CZ_PRE_NEW_VERSION` to `$RELEASE_VERSION`. */
export function withVariables(prefix: string, names: Record<string, PlaceholderName>): Converter {
  return (line) => {
    const renamed = line.replace(new RegExp(`(?<=[$%]\\{?)${prefix}(\\w+)`, 'g'), (whole, name: string) => {
      const ours = lookUp(names, name);
      return ours === undefined ? whole : variableFor(ours);
    });
    return new RegExp(`[$%]\\{?${prefix}`).test(renamed) ? undefined : literal(renamed);
  };
}

/** The "hooks" key, without the moments that have no command. */
export function hooksOf(moments: Partial<Record<keyof NonNullable<Config['hooks']>, Command[]>>): Data | undefined {
  const used = Object.entries(moments).filter(([, commands]) => commands.length > 0);
  return used.length > 0 ? Object.fromEntries(used) : undefined;
}
