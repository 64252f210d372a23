// Reads a forge's rate limit from its answers.
import type { WebAnswer } from '../../support/web';

/** What GitHub asks for where a rate limit names no time. */
export const USUAL_WAIT_SECONDS = 60;

const limitIn = (headers: Headers, name: string): string | null =>
  headers.get(`x-ratelimit-${name}`) ?? headers.get(`ratelimit-${name}`);

export const isNearLimit = (headers: Headers): boolean =>
  parseInt(limitIn(headers, 'remaining') ?? '') < parseInt(limitIn(headers, 'limit') ?? '') / 10;

export function secondsToReset(headers: Headers): number | undefined {
  const seconds = parseInt(limitIn(headers, 'reset') ?? '') - Date.now() / 1000;
  return Number.isFinite(seconds) ? Math.max(0, Math.ceil(seconds)) : undefined;
}

/** The seconds to wait, or undefined if the answer is no rate limit. */
export function rateLimitWait({ status, headers, text }: WebAnswer): number | undefined {
  const after = headers.get('retry-after');
  const isUsedUp = limitIn(headers, 'remaining') === '0';
  if (status !== 429 && !(status === 403 && (after !== null || isUsedUp || /rate limit/i.test(text)))) return undefined;
  const seconds = [parseInt(after ?? ''), isUsedUp ? secondsToReset(headers) : undefined].find(Number.isFinite);
  return Math.max(0, seconds ?? USUAL_WAIT_SECONDS);
}
