import { decode, encode, EncodingError } from './encoding';
import { mergeThreeWay } from './lines';

/** `mergeThreeWay` for whole files. `onto` may be a blob that git stores with LF where the work tree has CRLF. */
export function mergeBytes(from: Uint8Array, to: Uint8Array, onto: Uint8Array): Buffer | undefined {
  try {
    const { text, encoding } = decode(onto);
    const [base, changed] = [decode(from), decode(to)];
    const isAlike = (other: string): boolean =>
      other === encoding || [other, encoding].sort().join() === 'latin1,utf-8';
    if (!isAlike(base.encoding) || !isAlike(changed.encoding)) return undefined;
    // A legacy-encoded file is detected as UTF-8 while it is all ASCII. So if any is latin1, merge all three as bytes.
    const common = [encoding, base.encoding, changed.encoding].includes('latin1') ? 'latin1' : encoding;
    const [a = '', b = '', c = ''] = [from, to, onto].map((bytes) => decode(bytes, common).text);
    const asStored = (version: string): string => (text.includes('\r\n') ? version : version.replaceAll('\r\n', '\n'));
    const merged = mergeThreeWay(asStored(a), asStored(b), c);
    return merged === undefined ? undefined : encode({ text: merged, encoding: common });
  } catch (error) {
    if (error instanceof EncodingError) return undefined;
    throw error;
  }
}
