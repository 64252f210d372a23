import { readFile } from 'node:fs/promises';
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
  /** A file with certificates to trust, if Node does not trust the server's. */
  caFile?: string;
}

export interface WebAnswer {
  status: number;
  headers: Headers;
  text: string;
  bytes: Buffer;
}

/** Why there was no answer. */
export interface Silence {
  silence: string;
  /** The server's certificate is not signed by an authority that Node trusts. */
  isUntrusted?: boolean;
}

const MAX_REDIRECTS = 5;
const UNTRUSTED = /SELF_SIGNED_CERT|UNABLE_TO_(GET_ISSUER_CERT|VERIFY_LEAF)/;

/**
 * One request, with a deadline. Only same-origin redirects are followed, so credentials reach no other host; any other
 * redirect is returned as the response. If there is no response, `silence` says why.
 */
export async function request(url: string, options: WebRequest): Promise<WebAnswer | Silence> {
  const answer = await exchange(url, options);
  if (!('silence' in answer && answer.isUntrusted && options.caFile)) return answer;
  // The handshake failed, so nothing has been sent yet.
  const ca = await readFile(options.caFile, 'utf8').catch(() => undefined);
  return ca ? exchange(url, options, ca) : answer;
}

async function exchange(url: string, options: WebRequest, ca?: string): Promise<WebAnswer | Silence> {
  const { headers, body, timeoutSeconds } = options;
  const deadline = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
  const signal = AbortSignal.any([deadline, ...(options.signal ? [options.signal] : [])]);
  const method = options.method ?? (body === undefined ? 'GET' : 'POST');
  try {
    for (let at = new URL(url), hops = 0; ; hops++) {
      const response = await send(at, options.env, ca, {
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
    const code = errorCode(cause);
    return {
      silence: errorMessage(cause) || (code ?? 'the connection failed'),
      isUntrusted: UNTRUSTED.test(code ?? ''),
    };
  }
}

async function send(url: URL, env: NodeJS.ProcessEnv, ca: string | undefined, init: RequestInit): Promise<Response> {
  // In Bun and Deno, fetch reads the proxy variables itself.
  const proxy = process.versions.bun || process.versions.deno ? undefined : proxyFor(url, env);
  return proxy || ca ? (await import('./proxy')).fetchThrough(proxy, url, init, ca) : fetch(url, init);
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
