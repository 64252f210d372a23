// Reads the type of a change from its subject: a conventional type, or a gitmoji.
import { LETTERS } from '../support/text';

export interface Header {
  /** In lower case. It may be any word, as in `lantern: polish the glass`. */
  written?: string;
  /** The conventional type that the word or the gitmoji stands for. */
  type?: string;
  scope?: string;
  isBreaking: boolean;
  /** What follows the type. */
  description: string;
}

/** Each conventional type with its other names, and its gitmoji by name and as characters. */
const SPELLINGS: Record<string, string> = {
  feat: 'feature features :sparkles: ✨',
  fix: 'bugfix hotfix fixes :bug: 🐛 :ambulance: 🚑 :adhesive_bandage: 🩹 :lock: 🔒',
  perf: ':zap: ⚡',
  revert: ':rewind: ⏪',
  docs: 'doc :memo: 📝 :pencil: :bulb: 💡',
  test: 'tests :white_check_mark: ✅ :test_tube: 🧪',
  ci: ':construction_worker: 👷 :green_heart: 💚',
  refactor: ':recycle: ♻',
  style: ':art: 🎨 :rotating_light: 🚨',
  chore: 'release :bookmark: 🔖 :see_no_evil: 🙈',
  build: '',
};
const TYPES = new Map(
  Object.entries(SPELLINGS).flatMap(([type, others]) =>
    `${type} ${others}`
      .trim()
      .split(' ')
      .map((spelling) => [spelling, type] as const),
  ),
);
const BREAKING_EMOJI = [':boom:', '💥'];

const TICKET = /^(?:\[[A-Z][A-Z\d]+-\d+\]|[A-Z][A-Z\d]+-\d+):? +/;
/** Chinese and Japanese keyboards type the full-width marks, and no space after the colon. */
const CONVENTIONAL = new RegExp(String.raw`^([${LETTERS}\d_-]+)(?: ?[(（]([^)）]*)[)）])?([!！])?(?:: +|： *)(.+)$`);
/** "[BREAKING CHANGE] Rename the oars" and "BREAKING: …" declare a break. "Breaking down the parser" does not. */
const BREAKING_LABEL = /^(?:[[(]breaking(?:[ -]changes?)?[\])]:?|breaking(?:[ -]changes?)?[:：]) *(?=\S)/i;

/** The first emoji that a subject starts with, and what follows all of them. */
function splitEmoji(subject: string): [emoji: string, rest: string] {
  // The patterns are slow to compile, and few subjects need them.
  if (!/^[:\xa9-\uffff]/.test(subject)) return ['', subject];
  const first = /^:[a-z\d_+-]+:|^\p{Extended_Pictographic}/u.exec(subject)?.[0] ?? '';
  return [
    first,
    subject.replace(/^(?:(:[a-z\d_+-]+:|\p{Extended_Pictographic})[\ufe0f\u200d\p{Emoji_Modifier}]* *)+/u, ''),
  ];
}

export function parseHeader(subject: string): Header {
  const [emoji, rest] = splitEmoji(subject);
  const bare = rest.replace(TICKET, '');
  if (BREAKING_LABEL.test(bare)) {
    const labelled = bare.replace(BREAKING_LABEL, '');
    const header = parseHeader(labelled);
    return header.type ? { ...header, isBreaking: true } : { isBreaking: true, description: labelled };
  }
  const [, word, scope, mark, text = rest] = CONVENTIONAL.exec(bare) ?? [];
  const written = word?.toLowerCase();
  const type = TYPES.get(written ?? '');
  const description = type ? text.replace(BREAKING_LABEL, '') : text;
  const isBreaking = mark !== undefined || description !== text || (!type && BREAKING_EMOJI.includes(emoji));
  if (type || (!TYPES.has(emoji) && !BREAKING_EMOJI.includes(emoji)))
    return { written, type, scope: scope || undefined, isBreaking, description };
  // Gitmoji's own form is "✨ (scope): text".
  const [, emojiScope, emojiText = rest] = /^\(([^)]+)\):? +(.+)/.exec(rest) ?? [];
  return { type: TYPES.get(emoji), scope: emojiScope, isBreaking, description: emojiText };
}
