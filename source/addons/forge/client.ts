// The API of one repository on GitHub, GitLab or Gitea: logins, pages, rate limits and retries.
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { isAt } from '../../git/servers';
import { apiLogin, tokenAdvice } from '../../git/tokens';
import type { ForgeSite } from '../../plan/step';
import { cancellation, failure, type ProblemError } from '../../support/problem';
import { count } from '../../support/text';
import { jsonObject, request, type Silence, type WebAnswer } from '../../support/web';
import { forges } from './forges';
import { isNearLimit, rateLimitWait, secondsToReset, USUAL_WAIT_SECONDS } from './rate-limit';

export interface ClientOptions {
  timeoutSeconds: number;
  signal?: AbortSignal;
  /** Gets a line whenever the client waits. */
  onOutput?: (text: string) => void;
  /** For low-priority work: pause when only a tenth of the rate limit is left. */
  sparesRequests?: boolean;
}

export interface ApiCall<T> {
  /** Ends the sentence "GitHub could not …", as in "create the release v1.5.0". */
  action: string;
  /** Default: GET. */
  method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** From the repository's own API URL, as in `/pulls?state=open`. Or a whole URL that the forge gave. */
  path: string;
  json?: unknown;
  /** In place of `json`. */
  upload?: Upload;
  /** Whether a successful answer is the one that was asked for. A gateway may answer 200 to anything. */
  accepts: Shape<T>;
  /** An error that only means that the forge has not caught up with a push yet. */
  isEarly?: (answer: WebAnswer) => boolean;
  /** Error statuses that the caller deals with, such as 404. */
  expected?: (answer: WebAnswer) => boolean;
  /**
   * Looks for the result of a POST whose answer was lost. The POST is retried only if this is given and finds nothing.
   */
  findResult?: () => Promise<T | undefined>;
}

/** `key` is the field that holds the list, where the answer is an object. An expected error gives an empty list. */
type ListOptions = Pick<ApiCall<unknown>, 'expected'> & { key?: string };

/** A 204 answer has no content, and is given as an empty object. */
export type Shape<T> = (data: Partial<T>, status: number) => boolean;

export interface Upload {
  type: string;
  size: number;
  /** Called for each attempt. */
  read: () => AsyncIterable<Uint8Array>;
}

export interface ApiAnswer<T> {
  status: number;
  /** Undefined for an expected error. */
  data?: T;
  /** The URL of the next page. */
  next?: string;
}

const MAX_ATTEMPTS = 4;
const MAX_UPLOAD_SECONDS = 6 * 3600;
/** Doubled at each attempt. */
const FIRST_PAUSE_SECONDS = 0.5;
const MAX_PAUSE_SECONDS = 4;
/** Later versions drop `merge_commit_sha` from pull requests. */
const GITHUB_API_VERSION = '2022-11-28';
/** Gitea gives at most 50 unless its administrator allows more. */
const PAGE_SIZE = { github: 'per_page=100', gitlab: 'per_page=100', gitea: 'limit=50' };

export const isNotFound = ({ status }: WebAnswer): boolean => status === 404;

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

export class ForgeClient {
  /** Such as https://api.github.com/repos/lamps/lantern. */
  readonly url: string;
  private readonly title: string;
  /** The headers of the last answer, if less than a tenth of the rate limit was left. */
  private nearLimit?: Headers;

  private constructor(
    readonly site: ForgeSite,
    private readonly login: Record<string, string>,
    /** What to set for a token. */
    private readonly advice: string,
    private readonly options: ClientOptions & { env: NodeJS.ProcessEnv },
  ) {
    this.url = site.releasesUrl.replace(/\/releases$/, '');
    this.title = forges[site.type].title;
  }

  /** Undefined if there is no token for the forge's host. */
  static open(site: ForgeSite, env: NodeJS.ProcessEnv, options: ClientOptions): ForgeClient | undefined {
    const login = apiLogin(site.url, env);
    return login && new ForgeClient(site, login, tokenAdvice(site.type, site.url, env), { ...options, env });
  }

  /** For a call that expects no error. */
  async read<T>(call: ApiCall<T>): Promise<T> {
    const { data } = await this.send(call);
    if (data === undefined) throw this.notUnderstood(call.action);
    return data;
  }

  /** A page is only fetched when the caller gets to it. */
  async *pages<T>(
    action: string,
    path: string,
    isItem: Shape<T>,
    { key, expected }: ListOptions = {},
  ): AsyncGenerator<{ items: T[]; isLast: boolean }> {
    const listIn = (data: object): unknown => (key ? (data as Record<string, unknown>)[key] : data);
    const accepts: Shape<object> = (data, status) => {
      const list = listIn(data);
      return Array.isArray(list) && list.every((item) => isObject(item) && isItem(item, status));
    };
    const seen = new Set<string>();
    let next: string | undefined = `${path}${path.includes('?') ? '&' : '?'}${PAGE_SIZE[this.site.type]}`;
    while (next !== undefined && !seen.has(next)) {
      seen.add(next);
      const { data, next: link }: ApiAnswer<object> = await this.send({ action, path: next, accepts, expected });
      const items: T[] = data ? (listIn(data) as T[]) : [];
      // Behind a proxy, a forge may link to itself under another name. Only the query differs between pages.
      next = link && items.length > 0 ? path.replace(/(\?.*)?$/, new URL(link, this.url).search) : undefined;
      yield { items, isLast: next === undefined };
    }
  }

  async list<T>(action: string, path: string, isItem: Shape<T>, options?: ListOptions): Promise<T[]> {
    const all: T[] = [];
    for await (const { items } of this.pages(action, path, isItem, options)) all.push(...items);
    return all;
  }

  /** Waits out a short rate limit, and tries again after a server error or a lost answer. Throws for any other error. */
  async send<T>(call: ApiCall<T>): Promise<ApiAnswer<T>> {
    const { action, method = 'GET', findResult } = call;
    if (this.nearLimit) await this.waitForLimit(action, secondsToReset(this.nearLimit) ?? USUAL_WAIT_SECONDS);
    for (let attempt = 1; ; attempt++) {
      const answer = await this.sendWhenReady(call);
      const isLast = attempt === MAX_ATTEMPTS;
      if ('silence' in answer || answer.status >= 500) {
        if (isLast || (method === 'POST' && !findResult)) throw this.failed(action, answer);
        const cause = 'silence' in answer ? answer.silence : `the answer was ${answer.status}`;
        await this.wait(FIRST_PAUSE_SECONDS * 2 ** (attempt - 1), `Trying again to ${action}: ${cause}.`);
        const data = await findResult?.();
        if (data !== undefined) return { status: 200, data };
        continue;
      }
      this.nearLimit = this.options.sparesRequests && isNearLimit(answer.headers) ? answer.headers : undefined;
      if (answer.status < 300) return this.parsed(call, answer);
      const seconds = rateLimitWait(answer);
      if (seconds === undefined) {
        if (call.expected?.(answer)) return { status: answer.status };
        throw this.failed(action, answer);
      }
      await this.waitForLimit(action, seconds, isLast);
    }
  }

  private async waitForLimit(action: string, seconds: number, givesUp = false): Promise<void> {
    if (givesUp || seconds > this.options.timeoutSeconds)
      throw failure(
        'rate-limited',
        `${this.title} could not ${action}, because the rate limit is used up.`,
        `Try again in ${count(Math.max(1, Math.ceil(seconds / 60)), 'minute')}.`,
      );
    await this.wait(seconds, `Waiting ${count(seconds, 'second')} for the rate limit.`);
  }

  private async sendWhenReady<T>(call: ApiCall<T>): ReturnType<typeof request> {
    for (let [waited, pause] = [0, FIRST_PAUSE_SECONDS]; ; pause = Math.min(pause * 2, MAX_PAUSE_SECONDS)) {
      const answer = await this.sendOnce(call);
      if ('silence' in answer || !call.isEarly?.(answer) || waited >= this.options.timeoutSeconds) return answer;
      await this.wait(pause, waited === 0 ? `Waiting for ${this.title} to see the push.` : undefined);
      waited += pause;
    }
  }

  private sendOnce<T>({ action, method = 'GET', path, json, upload }: ApiCall<T>): ReturnType<typeof request> {
    const url = /^https?:/.test(path) ? path : this.url + path;
    if (!this.isOwn(url))
      throw failure(
        'forge-refused',
        `To ${action}, ${this.title} named another host: ${url}`,
        'A token goes to no other host. Check the address that the forge has for itself.',
      );
    const { timeoutSeconds, env, signal } = this.options;
    const body = json === undefined ? undefined : JSON.stringify(json);
    const headers = {
      ...this.login,
      accept: 'application/json',
      ...(this.site.type === 'github' && { 'x-github-api-version': GITHUB_API_VERSION }),
      ...(body && { 'content-type': 'application/json' }),
    };
    // GitLab Runner hands its jobs the certificate that it trusts for its own server.
    const caFile = isAt(url, env.CI_SERVER_URL) ? env.CI_SERVER_TLS_CA_FILE : undefined;
    const options = { method, timeoutSeconds, env, signal, caFile };
    if (!upload) return request(url, { ...options, headers, body });
    const sized = { ...headers, 'content-type': upload.type, 'content-length': String(upload.size) };
    return sendUpload(url, upload, { ...options, headers: sized });
  }

  /** GitHub takes files at uploads.github.com. */
  private isOwn(url: string): boolean {
    const api = new URL(this.url).origin;
    const uploads = this.site.type === 'github' ? new URL(this.site.url).origin.replace('//', '//uploads.') : api;
    return URL.canParse(url) && [api, uploads].includes(new URL(url).origin);
  }

  async wait(seconds: number, line?: string): Promise<void> {
    const { onOutput, signal } = this.options;
    if (line) onOutput?.(`${line}\n`);
    await sleep(seconds * 1000, undefined, { signal }).catch(() => Promise.reject(cancellation()));
  }

  private parsed<T>({ action, accepts }: ApiCall<T>, { status, headers, text }: WebAnswer): ApiAnswer<T> {
    const data = jsonObject(text) as Partial<T>;
    const isJson = status === 204 || /^\s*[[{]/.test(text);
    if (!isJson || !accepts(data, status)) throw this.notUnderstood(action);
    return { status, data: data as T, next: /<([^>]+)>\s*;\s*rel="next"/.exec(headers.get('link') ?? '')?.[1] };
  }

  private notUnderstood(action: string): ProblemError {
    return failure(
      'forge-refused',
      `${this.url} was asked to ${action}, and its answer does not look like ${this.title}'s API.`,
      'Check "forge" in the config, and that no login page is in front of the API.',
    );
  }

  private failed(action: string, answer: WebAnswer | Silence): ProblemError {
    if ('silence' in answer)
      return failure(
        'forge-unreachable',
        `${this.title} cannot be reached to ${action}: ${answer.silence}`,
        answer.isUntrusted
          ? "Set NODE_EXTRA_CA_CERTS to a file with the certificate of the server's authority."
          : 'Check your connection. Trying again is safe.',
      );
    const { status, headers, text } = answer;
    const { message, error, errors } = jsonObject(text);
    const said = [message ?? error, errors]
      .filter(Boolean)
      .map((part) => (typeof part === 'string' ? part : JSON.stringify(part)))
      .join(' ');
    const location = headers.get('location');
    const fixes: Record<number, string | undefined> = {
      401: `The token is wrong or has expired. Set ${this.advice}.`,
      403: 'Use a token that may write to the repository.',
      404: 'Check that the token may write to the repository, and that "forge" in the config names the right one.',
    };
    const usual = status >= 500 ? 'Trying again is safe.' : 'Fix what it reports.';
    return failure(
      'forge-refused',
      `${this.title} could not ${action}. The answer was ${location ? `a redirect to ${location}` : `${status} ${said.slice(0, 500)}`.trim()}`,
      location ? 'A token goes to no other host. Check the URL of the remote.' : (fixes[status] ?? usual),
    );
  }
}

/** A large upload may take any time, so the timeout applies only while no data is sent. */
async function sendUpload(
  url: string,
  upload: Upload,
  options: Parameters<typeof request>[1],
): ReturnType<typeof request> {
  const stalled = new AbortController();
  const timer = setTimeout(() => stalled.abort(), options.timeoutSeconds * 1000);
  async function* watched(): AsyncGenerator<Uint8Array> {
    for await (const chunk of upload.read()) {
      timer.refresh();
      yield chunk;
    }
  }
  const signal = AbortSignal.any([stalled.signal, options.signal ?? stalled.signal]);
  const body = (): ReadableStream<Uint8Array> =>
    Readable.toWeb(Readable.from(watched(), { objectMode: false })) as ReadableStream<Uint8Array>;
  try {
    return await request(url, { ...options, body, signal, timeoutSeconds: MAX_UPLOAD_SECONDS });
  } catch (error) {
    if (!stalled.signal.aborted) throw error;
    return { silence: 'the upload stalled ("networkTimeout" sets the limit)' };
  } finally {
    clearTimeout(timer);
  }
}
