import { canonicalLabel, compareNaturally, compareNumbers, parseNumbers, parsePrerelease, printParts } from '../parts';
import type { Scheme, Version } from '../scheme';

// Read here rather than by a library, because the project's own spelling (`1.0-RC.1`) must be kept.
const PEP_440 =
  /^(?:(?<epoch>\d+)!)?(?<numbers>\d+(?:\.\d+)*)(?:(?<lead>[-_.]?)(?<pre>(?:alpha|beta|preview|pre|rc|a|b|c)(?:[-_.]?\d+)?))?(?<post>-\d+|[-_.]?(?:post|rev|r)(?:[-_.]?\d+)?)?(?<dev>[-_.]?dev(?:[-_.]?\d+)?)?(?:\+(?<build>[a-z0-9]+(?:[-_.][a-z0-9]+)*))?$/i;

const PHASES: Record<string, string> = { alpha: 'a', beta: 'b', rc: 'rc', pre: 'rc', preview: 'rc' };
const phaseOf = (label: string): string => PHASES[canonicalLabel(label)] ?? label;
const numberIn = (text: string): number => Number(/\d+/.exec(text)?.[0] ?? 0);

/** After the numbers: X.devN, then the a, b and rc phases, then X itself, each with its post and dev releases. */
function rank({ pre, post, dev }: Version): number[] {
  const withoutPhase = dev !== undefined && post === undefined ? -1 : 3;
  const phase = pre ? ['a', 'b', 'rc'].indexOf(phaseOf(pre.label)) : withoutPhase;
  return [phase, pre?.number ?? 0, post ?? -1, dev === undefined ? Number.MAX_SAFE_INTEGER : numberIn(dev)];
}

/** Local segments: numbers come after words. */
function compareLocal(a = '', b = ''): number {
  const [left, right] = [a, b].map((local) =>
    local
      .toLowerCase()
      .replace(/[-_.]/g, ' ')
      .replace(/\b\d+\b/g, '~$&'),
  );
  return compareNaturally(left, right);
}

export const pep440: Scheme = {
  name: 'pep440',
  example: '1.4.0, 2.0.0rc1, 1.4.0.post1 or 2.0.0.dev3',
  development: '.dev0',
  parse(text) {
    const { epoch, numbers, lead = '', pre, post, dev, build } = PEP_440.exec(text)?.groups ?? {};
    const release = numbers === undefined ? undefined : parseNumbers(numbers);
    if (!release) return undefined;
    return {
      text,
      epoch: epoch === undefined ? undefined : Number(epoch),
      release,
      pre: pre === undefined ? undefined : parsePrerelease(lead, pre),
      post: post === undefined ? undefined : numberIn(post),
      dev,
      build,
    };
  },
  print: printParts,
  compare: (a, b) =>
    Math.sign((a.epoch ?? 0) - (b.epoch ?? 0)) ||
    compareNumbers(a.release, b.release) ||
    compareNumbers(rank(a), rank(b)) ||
    compareLocal(a.build, b.build),
  firstPrerelease: (label) => ({ lead: '', label: phaseOf(label), gap: '', number: 0 }),
};
