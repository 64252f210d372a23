// For every format: whatever stands around a value, and however the file is saved, an edit changes only its span.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Code } from '../../source/detectors/code';
import { decode, encode, ENCODINGS } from '../../source/formats/encoding';
import { parseIni } from '../../source/formats/ini';
import { parseJson } from '../../source/formats/json';
import { parseIndented } from '../../source/formats/indented';
import { replaceSpans } from '../../source/formats/span';
import { parseToml } from '../../source/formats/toml';
import { parseXml } from '../../source/formats/xml';
import { parseYaml } from '../../source/formats/yaml';

const OLD = '1.4.2';
const NEW = '10.0.0-rc.1';
/** Stands for the value in a template. */
const HERE = '\0';

const piecesOf = (pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => parts.join(''));
const DECOYS = [OLD, `version = "${OLD}"`, `"version": "${OLD}"`, `version: ${OLD}`, `<version>${OLD}</version>`];
const parts = fc.record({
  text: piecesOf([...DECOYS, ...'"\'\\#;=:,[]{}()<>& \t', '//', 'é', 'ß', '灯', '🏮']),
  gap: piecesOf([' ', '\t']),
  indent: fc.integer({ min: 1, max: 7 }).map((width) => ' '.repeat(width)),
  quote: fc.constantFrom('"', "'"),
  bare: fc.constantFrom('"', "'", ''),
  form: fc.nat(2),
});

const string = (text: string) => JSON.stringify(text);
const markup = (text: string) => text.replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
const at = (parse) => (text: string) => parse(text).get('package', 'version').span;
const inCode = (language) => (text: string) =>
  Code.of({ path: 'script', text, encoding: 'utf-8' }, language)
    .inside(/^package\(/m)
    .outermost.literal(/\bversion[ \t]*=[ \t]*/);
const program =
  (comment: string) =>
  ({ text, gap, indent }) => `${comment} package(${text}
other(version = "${OLD}")
package(${gap}${comment} ${text}
${indent}about = ${string(text)}, inner = other(version = "${OLD}"),
${indent}version${gap}=${gap}"${HERE}"${gap}${comment} ${text}
)`;

const FORMATS = {
  JSON: {
    find: at(parseJson),
    write: ({
      text,
      gap,
      indent,
    }) => `{${gap}${string(`~${text}`)}: [${string(text)}, {"version": "${OLD}"}, null, -1e3, []],
${indent}"package"${gap}:${gap}{"a": {"version": "${OLD}"}, "v\\u0065rsion":${gap}"${HERE}"${gap}},
"version": "${OLD}"}`,
  },
  'JSON with comments': {
    find: at(parseJson),
    write: ({ text, gap, indent }) => `// ${text}
{"about": ${string(text)},${gap}// ${text}
${indent}"package": {/* "version": "${OLD}" */ "version"${gap}:${gap}"${HERE}",},
}`,
  },
  TOML: {
    find: at(parseToml),
    write: ({ text, gap, indent, quote, form }) => `# ${text}
version = "${OLD}"
about = [${string(text)}, 1979-05-27 07:32:00, { version = "${OLD}" },${gap}# ${text}
]
long = """
[package]
version = "${OLD}"""""
${indent}${
      [
        `[${gap}package${gap}]\n${indent}version${gap}=${gap}${quote}${HERE}${quote}`,
        `package${gap}.${gap}${quote}version${quote} = ${quote.repeat(3)}${HERE}${quote.repeat(3)}`,
        `package = {${gap}${string(`~${text}`)} = true, version = ${quote}${HERE}${quote}${gap}}`,
      ][form]
    }${gap}# ${text}`,
  },
  YAML: {
    find: at(parseYaml),
    write: ({ text, indent, bare, form }) => `# ${text}
version: ${OLD}
about: |
${indent}package:
${indent}  version: ${OLD} ${text}
package:${
      [
        `\n${indent}a: ${string(text)}\n${indent}version:${indent}${bare}${HERE}${bare} # ${text}`,
        ` { a: [${string(text)}], version: &v ${bare}${HERE}${bare} }`,
        `\n${indent}version: >- # ${text}\n${indent} ${HERE}`,
      ][form]
    }`,
  },
  'YAML lock': {
    find: at(parseIndented),
    write: ({ text, indent, bare }) => `# ${text}
other:
${indent}version: ${OLD}

${bare}package${bare}:
${indent}inner:
${indent}${indent}version: ${OLD}
${indent}about: ${string(text)}
${indent}version: ${bare}${HERE}${bare}
version: ${OLD}`,
  },
  XML: {
    find: at(parseXml),
    write: ({ text, gap, indent, quote, form }) => `<?xml version="1.0"?>
<package about=${quote}${markup(text)}${quote}><!-- ${text} -->
${indent}<parent><version>${OLD}</version><![CDATA[${text.replaceAll(']', '')}]]></parent>
${indent}<version${gap}>${[`${gap}${HERE}${gap}`, `\n${indent}${HERE}\n<!-- ${text} -->`, `<![CDATA[${HERE}]]>`][form]}</version>
</package>`,
  },
  'XML attribute': {
    find: (text: string) => parseXml(text).get('package', '@version').span,
    write: ({ text, gap, quote }) =>
      `<package about="${markup(text)}"\nversion${gap}=${gap}${quote}${HERE}${quote}><a version="${OLD}"/></package>`,
  },
  INI: {
    find: at(parseIni),
    write: ({ text, gap, indent, bare, form }) => `; ${text}
version = ${OLD}
[package]
version${gap}${'=:='[form]}${gap}${bare}${HERE}${bare} # ${text}
${indent}# ${text}
about = ${text}

${indent}version = ${OLD}
[other]
version = ${OLD}`,
  },
  'Python, Elixir and Meson': { find: inCode('script'), write: program('#') },
  'Groovy, Kotlin and Swift': { find: inCode('c'), write: program('//') },
  Ruby: { find: inCode('ruby'), write: program('#') },
  CMake: { find: inCode('cmake'), write: program('#') },
  Erlang: { find: inCode('erlang'), write: program('%') },
};

const saving = fc.record({
  encoding: fc.constantFrom(...ENCODINGS),
  lineEnds: fc.array(fc.constantFrom('\n', '\r\n'), { minLength: 1, maxLength: 3 }),
  last: fc.constantFrom('', '\n'),
});

/** Written without the code under test. */
function save(text: string, { encoding, lineEnds, last }) {
  let line = 0;
  const content = (text + last).replaceAll('\n', () => lineEnds[line++ % lineEnds.length]);
  if (encoding === 'latin1') return Buffer.from(content.replace(/[\u0100-\uffff]/g, 'ÿ'), 'latin1');
  const marked = encoding.endsWith('bom') ? `\ufeff${content}` : content;
  if (encoding.startsWith('utf-8')) return Buffer.from(marked);
  return encoding.startsWith('utf-16le') ? Buffer.from(marked, 'utf16le') : Buffer.from(marked, 'utf16le').swap16();
}

test.each(Object.entries(FORMATS))('an edit of %s changes only its span', (_name, { find, write }) => {
  const property = fc.property(parts, saving, (chosen, how) => {
    const [before, after] = [OLD, NEW].map((version) => save(write(chosen).replace(HERE, version), how));
    const { text, encoding } = decode(before);
    const edited = replaceSpans(text, [{ ...find(text), text: NEW }]);
    expect(encode({ text: edited, encoding }).toString('latin1')).toBe(after.toString('latin1'));
  });
  fc.assert(property, { seed: 1402, numRuns: 300 });
});

test('JSON reads the same with and without a comment, which takes another parser', () => {
  const plain = (node) => [node.value, node.span, node.entries.map(([key, child]) => [key, plain(child)])];
  const property = fc.property(fc.jsonValue({ stringUnit: 'binary' }), fc.nat(3), (value, indent) => {
    const text = JSON.stringify(value, null, indent);
    expect(plain(parseJson(text))).toEqual(plain(parseJson(`${text} // end`)));
  });
  fc.assert(property, { seed: 1402, numRuns: 300 });
});

test('any bytes that can be decoded come back as they were', () => {
  const marks = fc.constantFrom([], [0xef, 0xbb, 0xbf, 65], [0xff, 0xfe, 65, 0], [0xfe, 0xff, 0, 65]);
  const property = fc.property(marks, fc.uint16Array({ min: 257 }), (mark, units) => {
    const bytes = Buffer.concat([Buffer.from(mark), new Uint8Array(units.buffer)]);
    expect(encode(decode(bytes)).equals(bytes)).toBe(true);
  });
  fc.assert(property, { seed: 1402, numRuns: 500 });
});
