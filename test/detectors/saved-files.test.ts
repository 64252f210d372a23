import { describe, expect, test } from 'vitest';
import { createRepo } from '../support/repo';
import { cases, detect } from './cases';

const mixed = (text: string) => text.replace(/\n(.*\n)?/g, '\r\n$1');
const FORMS = {
  'with a BOM': (text: string) => `\ufeff${text}`,
  'with CRLF': (text: string) => text.replaceAll('\n', '\r\n'),
  'with mixed line ends': mixed,
  'with no final newline': (text: string) => text.trimEnd(),
  'in UTF-16': (text: string) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'in UTF-16 with no BOM': (text: string) => Buffer.from(text, 'utf16le').swap16(),
};

const saved = (files, save, folder = '') =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [folder + path, save(text)]));

/** All that the detectors found, but for offsets. */
async function findings(files) {
  const { manifests, broken } = await detect(files);
  return JSON.stringify({ manifests, broken }, (key, value) => (/^(start|end)$/.test(key) ? undefined : value), 1);
}

describe('every fixture reads the same', () => {
  test.each(Object.entries(FORMS))('%s', async (_form, save) => {
    for (const { name, before } of cases)
      expect(await findings(saved(before, save)), name).toBe(await findings(before));
  });
});

test('a release keeps every other byte, also under LANG=C and in a folder with a non-ASCII name', async () => {
  const files = (version: string) => ({
    'Cargo.toml': Buffer.from(`# Käse\r\n[package]\r\n\tname = 'lantern'\n\tversion\t=\t'${version}' # £`, 'latin1'),
    'лампа 灯/package.json': FORMS['with a BOM'](`{"author":"灯 🏮","name":"lantern",\r\n\t"version":"${version}"}`),
    'лампа 灯/Lantern.csproj': FORMS['in UTF-16'](
      `<Project><!-- 🏮 -->\n<PropertyGroup><Version>${version}</Version></PropertyGroup></Project>`,
    ),
    // Windows-1251, which is not valid UTF-8.
    'setup.py': Buffer.from(
      `# \xeb\xe0\xec\xef\xe0\nsetup(author="\xff", name="lantern", version="${version}")\n`,
      'latin1',
    ),
    'Chart.yaml': mixed(`# é\nname: lantern # ü\nversion:    "${version}"   # ö\n`),
  });
  const repo = createRepo(files('1.4.2')).tag('v1.4.2');
  Object.assign(repo.env, { LANG: 'C', LC_ALL: 'C' });
  await repo.release('1.10.0');
  for (const [path, content] of Object.entries(files('1.10.0')))
    expect(repo.bytes(path).toString('latin1'), path).toBe(Buffer.from(content).toString('latin1'));
  expect(repo.status()).toBe('');
});

test.each([
  ['package.json', Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0]), /package.json cannot be read: it is in UTF-32/],
  ['package.json', Buffer.from([0xff, 0xfe, 0x7b, 0, 0x7d]), /odd number of bytes/],
  // The second byte of this Shift JIS character is a backslash.
  ['package.json', Buffer.from('{"author": "\x95\x5c"}', 'latin1'), /package.json:1 is not valid JSON.*not in UTF-8/],
  ['package.json', '{\n<<<<<<< HEAD\n}', /package.json:2 is not valid JSON/],
  ['Cargo.toml', '[package]\nversion = 1.4.2\n', /Cargo.toml:2 is not valid TOML/],
  ['Chart.yaml', 'name: a\n\tversion: 1.4.2\n', /Chart.yaml:\d is not valid YAML/],
  ['pom.xml', '<project>\n<version>1.4.2</project>', /pom.xml:2 is not valid XML/],
])('a damaged %s is named with its cause (%#)', async (path, content, expected) => {
  const [{ message, fix }] = (await detect({ [path]: content })).broken[0].problems;
  expect(`${message} ${fix}`).toMatch(expected);
});
