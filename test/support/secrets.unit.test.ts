import { expect, test } from 'vitest';
import { redactor } from '../../source/support/secrets';
import { temporaryDir, writeFiles } from './sandbox';

const SECRET = 'an/invented+token=0123456789';

test.each([`${SECRET}\n`, `${SECRET}\r\n`, `  ${SECRET}`, `"${SECRET}"`, `Bearer ${SECRET}`, `first-line\n${SECRET}`])(
  'a token stored as %j is masked, encoded too',
  (stored) => {
    const texts = [SECRET, encodeURIComponent(SECRET), `Basic ${btoa(`tester:${SECRET}`)}`];
    expect(texts.map(redactor({ NPM_TOKEN: stored }))).toEqual(['***', '***', 'Basic ***']);
  },
);

test.each([
  ['.npmrc', `//127.0.0.1/:_authToken=${SECRET}\r\n`],
  ['.yarnrc.yml', `npmAuthToken: "${SECRET}"\n`],
  ['.bunfig.toml', `[install]\nregistry = { url = "http://127.0.0.1", token = "${SECRET}" }\n`],
  ['.cargo/credentials.toml', `[registry]\ntoken = "${SECRET}"\n`],
  ['.pypirc', `[pypi]\npassword: ${SECRET}\n`],
])('a token in ~/%s is masked', (path, text) => {
  const HOME = temporaryDir();
  writeFiles(HOME, { [path]: text });
  expect(redactor({ HOME })(`bad token ${SECRET}.`)).toBe('bad token ***.');
});

test('a one-time password and a token under a longer name are masked, and what is said about a token is not', () => {
  const env = {
    npm_config_otp: '246810',
    NPM_TOKEN_PROD: 'a1'.repeat(12),
    RELEASE_WIZARD_TOKEN_HOST: 'code.example.com',
  };
  expect(Object.values(env).map(redactor(env))).toEqual(['***', '***', 'code.example.com']);
});
