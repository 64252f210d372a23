import { cancellation, errorCode, errorMessage } from './problem';
import { proxyFor } from './proxy-variables';

interface WebRequest {
  /** Default: GET, or POST if there is a body. */
  method?: string;
  headers: Record<string, string>;
  /** Makes it a POST. */
  body?: string | (() => ReadableStream<Uint8Array>);
  timeoutSeconds: number;
  /** Names the proxy. */
  env: NodeJS.ProcessEnv;
  signal?: AbortSignal;
}

export interface WebAnswer {
  status: number;
  headers: Headers;
  text: string;
  bytes: Buffer;
}

const MAX_REDIRECTS = 5;

/**
 * One request, with a deadline. Only same-origin redirects are followed, so credentials reach no other host; any other
 * redirect is returned as the response. If there is no response, `silence` says why.
 */
export async function request(url: string, options: WebRequest): Promise<WebAnswer | { silence: string }> {
  const { headers, body, timeoutSeconds } = options;
  const deadline = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
  const signal = AbortSignal.any([deadline, ...(options.signal ? [options.signal] : [])]);
  const method = options.method ?? (body === undefined ? 'GET' : 'POST');
  try {
    for (let at = new URL(url), hops = 0; ; hops++) {
      const response = await send(at, options.env, {
        method,
        headers: { 'user-agent': 'release-wizard', ...headers },
        ...(typeof body === 'function' ? { body: body(), duplex: 'half' } : { body }),
        signal,
        redirect: 'manual',
      });
      const bytes = Buffer.from(await response.arrayBuffer());
      const answer = {
        status: response.status,
        headers: response.headers,
        text: new TextDecoder().decode(bytes),
        bytes,
      };
      const location = answer.status >= 300 && answer.status < 400 ? response.headers.get('location') : null;
      const next = location === null ? undefined : new URL(location, at);
      if (next?.origin !== at.origin || hops === MAX_REDIRECTS) return answer;
      at = next;
    }
  } catch (error) {
    if (options.signal?.aborted) throw cancellation();
    if (deadline.aborted) return { silence: 'it did not answer in time ("networkTimeout" sets the limit)' };
    const cause = error instanceof Error ? (error.cause ?? error) : error;
    return { silence: errorMessage(cause) || (errorCode(cause) ?? 'the connection failed') };
  }
}

async function send(url: URL, env: NodeJS.ProcessEnv, init: RequestInit): Promise<Response> {
  // In Bun and Deno, fetch reads the proxy variables itself.
  const proxy = process.versions.bun || process.versions.deno ? undefined : proxyFor(url, env);
  return proxy ? (await import('./proxy')).fetchThrough(proxy, url, init) : fetch(url, init);
}

/** An answer that should be a JSON object. Anything else reads as an empty one. */
export function jsonObject(text: string): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {};
  } catch {
    return {};
  }
}
