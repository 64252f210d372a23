// Reads the archives that the tools make: a gzipped tar for npm, Cargo and Python's sources, and a zip for a wheel.
import { gunzipSync, inflateRawSync } from 'node:zlib';

/** By path, a function that gives the file's text. */
export type Archive = Map<string, () => string>;

const BLOCK = 512;
const MAX_UNPACKED = 2 ** 30;

/** The folder that a tar wraps its files in is left out. Undefined if this is no archive that can be read. */
export function readArchive(bytes: Buffer): Archive | undefined {
  try {
    return bytes.toString('latin1', 0, 2) === 'PK'
      ? readZip(bytes)
      : readTar(gunzipSync(bytes, { maxOutputLength: MAX_UNPACKED }));
  } catch (error) {
    // zlib's errors, and a read past the end.
    if (error instanceof Error && 'code' in error) return undefined;
    throw error;
  }
}

function readTar(tar: Buffer): Archive {
  const files: Archive = new Map();
  const text = (from: number, length: number): string => tar.toString('utf8', from, from + length).replace(/\0.*/s, '');
  let longName: string | undefined;
  for (let at = 0; at + BLOCK <= tar.length && tar[at] !== 0;) {
    const [start, size, type] = [at + BLOCK, Math.max(0, parseInt(text(at + 124, 12), 8) || 0), text(at + 156, 1)];
    const prefix = text(at + 257, 6) === 'ustar' ? text(at + 345, 155) : '';
    const name = longName ?? [prefix, text(at, 100)].filter(Boolean).join('/');
    // A long name comes in an entry of its own, before its file.
    longName =
      type === 'L' ? text(start, size) : type === 'x' ? /^\d+ path=(.*)$/m.exec(text(start, size))?.[1] : undefined;
    if (/^[012]?$/.test(type) && !name.endsWith('/'))
      files.set(name.replace(/^(\.\/)?[^/]*\//, ''), () => tar.toString('utf8', start, start + size));
    at = start + Math.ceil(size / BLOCK) * BLOCK;
  }
  return files;
}

function readZip(zip: Buffer): Archive | undefined {
  const files: Archive = new Map();
  const end = zip.lastIndexOf('PK\x05\x06', -1, 'latin1');
  if (end === -1) return undefined;
  for (let at = zip.readUInt32LE(end + 16); zip.readUInt32LE(at) === 0x02014b50;) {
    const [isDeflated, size, header] = [
      zip.readUInt16LE(at + 10) === 8,
      zip.readUInt32LE(at + 20),
      zip.readUInt32LE(at + 42),
    ];
    const nameEnd = at + 46 + zip.readUInt16LE(at + 28);
    const name = zip.toString('utf8', at + 46, nameEnd);
    if (!name.endsWith('/'))
      files.set(name, () => {
        const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
        const data = zip.subarray(start, start + size);
        return (isDeflated ? inflateRawSync(data) : data).toString();
      });
    at = nameEnd + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
  }
  return files;
}
