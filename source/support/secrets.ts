import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { once, unique } from './collections';
import { oneTimePassword } from './npm-run';

const SECRET_NAME =
  /TOKEN$|PASSW(?:OR)?D|PASSPHRASE|SECRET|_AUTH$|AUTH_IDENT|(?:API|ACCESS|PRIVATE|SIGNING)_?KEY|_PAT$|_PASS$/i;
/** NPM_TOKEN_PROD holds a token and RELEASE_WIZARD_TOKEN_HOST does not, so for such names, check the value's shape. */
const TOKEN_SHAPE = /^\s*(?=\S*\d)[\w+=-]{20,}\s*$/;
const SHORTEST_SECRET = 8;

/** A login in the settings of npm, Yarn, Bun, Cargo or twine. A value that starts with `$` names a variable. */
const STORED_SECRET =
  /(?:_authToken|_auth|_password|npmAuthToken|npmAuthIdent|\btoken|\bpassword)"?[ \t]*[=: ][ \t]*["']?([^\s"'$][^\s"']*)/g;

/** A URL without the user name and password that it may carry. */
export function withoutCredentials(text: string): string {
  // A pasted password may hold a slash. What follows a host's colon is a port only if it is a number.
  return text.replace(/\b(https?:\/\/)(?:[^\s/]*|[^\s/:[]+:(?!\d+\/)\S*)@/gi, '$1');
}

/** Masks tokens, and credentials in URLs, in text that will be shown or stored. `root` may hold an .npmrc. */
export function redactor(env: NodeJS.ProcessEnv, root?: string): (text: string) => string {
  // The longest goes first, since one secret may be the start of another.
  const secrets = once(() =>
    unique([...secretVariables(env), ...storedSecrets(env, root)].flatMap(spellingsOf))
      .concat(/^\S{6,}$/.exec(oneTimePassword(env) ?? '') ?? [])
      .sort((a, b) => b.length - a.length),
  );
  const maskSecrets = (text: string): string =>
    secrets().reduce((masked, secret) => masked.replaceAll(secret, '***'), text);
  return (text) =>
    maskSecrets(withoutCredentials(text)).replace(/(?<=\bBasic )[A-Za-z0-9+/]{12,}=*/gi, (encoded) => {
      const login = Buffer.from(encoded, 'base64').toString();
      return maskSecrets(login) === login ? encoded : '***';
    });
}

function secretVariables(env: NodeJS.ProcessEnv): string[] {
  return Object.entries(env).flatMap(([name, value = '']) =>
    SECRET_NAME.test(name) || (/TOKEN_/i.test(name) && TOKEN_SHAPE.test(value)) ? [value] : [],
  );
}

function storedSecrets(env: NodeJS.ProcessEnv, root: string | undefined): string[] {
  const home = env.HOME ?? env.USERPROFILE;
  const cargoHome = env.CARGO_HOME ?? (home && join(home, '.cargo'));
  const filesIn = (dir: string | undefined, ...names: string[]): string[] =>
    dir ? names.map((name) => join(dir, name)) : [];
  return [
    ...filesIn(root, '.npmrc', '.yarnrc.yml', 'bunfig.toml'),
    ...filesIn(home, '.npmrc', '.yarnrc.yml', '.bunfig.toml', '.pypirc', '.config/pnpm/auth.ini'),
    ...filesIn(cargoHome, 'credentials.toml'),
    env.npm_config_userconfig ?? env.NPM_CONFIG_USERCONFIG,
  ].flatMap((path) => [...textOf(path).matchAll(STORED_SECRET)].flatMap(([, secret]) => secret ?? []));
}

/** Without its comments. A file that cannot be read holds nothing that a tool could print. */
function textOf(path: string | undefined): string {
  try {
    const isFile = path && statSync(path, { throwIfNoEntry: false })?.isFile();
    return isFile ? readFileSync(path, 'utf8').replace(/^[ \t]*[#;].*/gm, '') : '';
  } catch {
    return '';
  }
}

/** A secret is often stored with a line break, quotes or a scheme around it, and printed without them, or encoded. */
function spellingsOf(stored: string): string[] {
  const bare = stored
    .split(/[\r\n]+/)
    .map((line) => line.trim().replace(/^["']?(?:(?:Bearer|Basic|token) +)?|["',]+$/gi, ''));
  return [stored.trim(), ...bare].flatMap((secret) =>
    secret.length < SHORTEST_SECRET
      ? []
      : [
          secret,
          JSON.stringify(secret).slice(1, -1),
          new URLSearchParams({ secret }).toString().slice('secret='.length),
          Buffer.from(secret).toString('base64').replace(/=+$/, ''),
        ],
  );
}
