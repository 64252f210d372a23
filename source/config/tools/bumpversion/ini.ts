// Reads .bumpversion.cfg and setup.cfg into the shape that bump-my-version's TOML has.
import { parsing } from '../../../files/project-files';
import { FormatError } from '../../../formats/node';
import { cached } from '../../../support/collections';
import { asString, type Data } from '../translator';

const SWITCHES = /^(commit|tag|sign_tags|allow_dirty|dry_run|regex|independent|ignore_missing_\w+|allow_shell_hooks)$/;
const LISTS = /^(serialize|values|moveable_tags|glob_exclude|\w+clude_bumps|(setup|pre_commit|post_commit)_hooks)$/;

export function readBumpversionIni(file: string, text: string): Data {
  const config: Data = {};
  const files: Data[] = [];
  const parts: Record<string, Data> = {};
  for (const [title, values] of parsing(file, 'INI', () => sectionsOf(text))) {
    const options = Object.fromEntries(
      // Only setup.cfg is read with interpolation.
      [...values].map(([key, value]) => [key, typed(key, file === 'setup.cfg' ? value.replaceAll('%%', '%') : value)]),
    );
    // A file can be listed twice, as in [bumpversion:file(badge):README.md].
    const [, kind, name = ''] = /^bumpversion:(file|glob|part)[^:]*:(.+)/.exec(title) ?? [];
    if (title === 'bumpversion') Object.assign(config, options);
    else if (kind === 'part') parts[name] = options;
    else if (kind) files.push({ [kind === 'file' ? 'filename' : 'glob']: name.trim(), ...options });
    else if (title.startsWith('bumpversion')) config[`[${title}]`] = true;
  }
  const listed = asString(config.files)?.match(/\S+/g) ?? [];
  return { ...config, parts, files: [...listed.map((filename) => ({ filename })), ...files] };
}

function typed(key: string, value: string): unknown {
  if (key === 'current_version') return value.replace(/^(["'])(.*)\1$/, '$2');
  if (SWITCHES.test(key)) return /^(true|yes|on|1)$/i.test(value);
  return LISTS.test(key) ? value.split('\n').filter(Boolean) : value;
}

/** As Python's configparser reads it. Unlike in formats/ini.ts, quotes and a `#` within a line are part of the value. */
function sectionsOf(text: string): Map<string, Map<string, string>> {
  const sections = new Map<string, Map<string, string>>();
  let section: Map<string, string> | undefined;
  let open: { key: string; indent: number; lines: string[] } | undefined;
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    const [content, indent] = [line.trim(), line.search(/\S/)];
    if (/^[#;]/.test(content)) continue;
    const title = /^\[(.+)\]/.exec(content)?.[1];
    if (content === '' || (open && indent > open.indent)) open?.lines.push(content);
    else if (title === undefined) {
      const [, key, value = ''] = /^([^=:]+?)\s*[=:]\s*(.*)/.exec(content) ?? [];
      if (key === undefined || !section)
        throw new FormatError('a [section], or a key = value within one, is expected', index + 1);
      open = { key: key.toLowerCase(), indent, lines: [value] };
    } else [section, open] = [cached(sections, title, () => new Map()), undefined];
    if (open) section?.set(open.key, open.lines.join('\n').trimEnd());
  }
  return sections;
}
