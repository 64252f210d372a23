// The steps as Confirm lists them: those of the plan, then those that it could have.
import type { CheckedPlan } from '../checks/check-plan';
import type { Offer } from '../operations/offers';
import { tagMessageKey, type Choices, type OptionalStep } from '../plan/context';
import { stepsOf } from '../plan/plan';
import type { Step } from '../plan/step';
import { pluck } from '../support/collections';
import { literal } from '../support/placeholders';
import { escapeRegExp, listed } from '../support/text';
import { toggled, withKey } from './choices';

export interface StepRow {
  id: string;
  name: string;
  title: string;
  isOn: boolean;
  /** Why it is off. */
  note?: string;
  /** It is off by default, so `switchedOn` holds it. */
  offer?: OptionalStep;
  /** What the title has no room for. */
  details?: string;
  /** The messages that can be edited. */
  messages: Message[];
}

export interface Message {
  key: string;
  label: string;
  text: string;
  /** The package whose version and notes it may hold. */
  name?: string;
}

function messagesOf(step: Step, { plan }: CheckedPlan): Message[] {
  // With several pull requests the message cannot be edited, since one edit would apply to all of them. A pull
  // request's trailers are hidden here, and added again after an edit.
  if (step.kind === 'commit' && (!plan.parts || stepsOf(plan, 'commit').length < 2))
    // A pull request's commit ends in trailers, which are added again after an edit.
    return [
      {
        key: step.name,
        label: 'the commit',
        text: plan.pullRequest ? step.message.replace(/\n\n(?:[\w-]+: .*\n?)+$/, '') : step.message,
      },
    ];
  if (step.kind !== 'tag') return [];
  const names = new Map(plan.releases.map(({ tag, package: name }) => [tag, name]));
  return step.tags.map(({ name: tag, message = '' }) => {
    const name = names.get(tag) ?? '';
    return { key: tagMessageKey(name), label: `the tag ${tag}`, text: message, name };
  });
}

export function stepRows(checked: CheckedPlan, offers: readonly Offer[], choices: Choices): StepRow[] {
  const { switchedOn = [], switchedOff } = choices;
  const seen = new Map<string, number>();
  const idOf = (name: string): string => `${name} ${seen.set(name, (seen.get(name) ?? 0) + 1).get(name)}`;
  const planned = checked.plan.steps.map((step): StepRow => {
    const { name, title, skipped } = step;
    const messages = messagesOf(step, checked);
    const offer = [...switchedOn, ...pluck(offers, 'name')].find((own) => own === name);
    const details = step.kind === 'write' ? listed(pluck(step.files, 'path'), 40) : messages[0]?.text;
    // The tick follows the key at once, and the plan a moment later.
    const isOn = !skipped && !switchedOff.includes(name) && (!offer || switchedOn.includes(offer));
    return { id: idOf(name), name, title, isOn, note: skipped, offer, details, messages };
  });
  const offered = offers
    .filter(({ name }) => !seen.has(name))
    .map(({ name, title }): StepRow => {
      const isOn = switchedOn.includes(name);
      return { id: idOf(name), name, title, isOn, offer: name, messages: [] };
    });
  return [...planned, ...offered];
}

export function withToggledStep({ switchedOn, switchedOff }: Choices, { name, offer }: StepRow): Partial<Choices> {
  return offer ? { switchedOn: toggled(switchedOn, offer) } : { switchedOff: toggled(switchedOff, name) };
}

/**
 * Keeps an edited message as a template, so that it follows if the version or the notes change later: "Ship 1.5.0"
 * becomes "Ship ${version}". An empty text takes the edit back.
 */
export function withMessage(
  choices: Choices,
  { releases = [] }: CheckedPlan,
  { key, name }: Message,
  text: string,
): Partial<Choices> {
  const release = releases.find(({ package: pkg }) => name === undefined || pkg.name === name);
  const isOne = name !== undefined || releases.length === 1;
  const { notes, version } = { ...(key === 'post-release' ? release?.nextDevelopment : release)?.values };
  const [ownNotes, ownVersion] = [notes, version].map((value) => (typeof value === 'function' ? value() : value));
  const marked = (part: string): string =>
    isOne && ownVersion ? part.split(versionPattern(ownVersion)).map(literal).join('${version}') : literal(part);
  const template = isOne && ownNotes ? text.split(ownNotes).map(marked).join('${notes}') : marked(text);
  return { messages: withKey(choices.messages, key, text.trim() === '' ? undefined : template) };
}

function versionPattern(version: string): RegExp {
  return new RegExp(`(?<![\\d.])${escapeRegExp(version)}(?![\\w-]|\\.\\d)`);
}
