// Requests through an HTTP proxy, which Node's own clients cannot make.
import { once } from 'node:events';
import { request as httpRequest, type ClientRequest, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { isIP, type Socket } from 'node:net';
import { unescape } from 'node:querystring';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { connect as connectTls } from 'node:tls';
import { errorCode, errorMessage } from './problem';
import { bareHost, httpProxy } from './proxy-variables';

interface RequestHead {
  method: string;
  headers: OutgoingHttpHeaders;
  signal?: AbortSignal;
  /** The certificates to trust for the server, in place of Node's own. */
  ca?: string;
}

const clientFor = (url: URL): typeof httpRequest => (url.protocol === 'https:' ? httpsRequest : httpRequest);

/** Starts a request, directly or through a proxy. Of an HTTPS request, the proxy learns only the host and the port. */
export async function openRequest(url: URL, proxy: string | undefined, head: RequestHead): Promise<ClientRequest> {
  if (proxy === undefined) return clientFor(url)(url, { ...head, agent: false });
  const via = httpProxy(proxy);
  if (!via) throw new Error('the proxy that is set is not an http:// or https:// URL');
  const login = via.username && Buffer.from(unescape(`${via.username}:${via.password}`)).toString('base64');
  const askProxy = (path: string, { method, headers, signal }: RequestHead): ClientRequest =>
    clientFor(via)(via.origin, {
      method,
      signal,
      path,
      headers: { ...headers, ...(login && { 'proxy-authorization': `Basic ${login}` }) },
      agent: false,
      // Node would check the proxy's certificate against the Host header.
      ...{ servername: serverName(via) },
    });
  const direct = { ...head, headers: { ...head.headers, host: url.host } };
  if (url.protocol === 'http:') return askProxy(url.origin + url.pathname + url.search, direct);

  const target = `${url.hostname}:${url.port || 443}`;
  const tunnel = askProxy(target, { method: 'CONNECT', headers: { host: target }, signal: head.signal }).end();
  const [{ statusCode, statusMessage }, socket] = (await once(tunnel, 'connect').catch((error: unknown) => {
    throw new Error(`the proxy ${via.host} failed (${errorCode(error) ?? errorMessage(error)})`);
  })) as [IncomingMessage, Socket];
  if (statusCode !== 200) {
    socket.destroy();
    throw new Error(`the proxy ${via.host} answered ${statusCode} ${statusMessage}`);
  }
  const createConnection = (): Socket =>
    connectTls({ socket, host: bareHost(url), servername: serverName(url), ca: head.ca });
  return httpsRequest(url, { ...direct, createConnection });
}

/** TLS names a server only by a host name, never by an address. */
const serverName = (url: URL): string => (isIP(bareHost(url)) ? '' : url.hostname);

/** `fetch` through a proxy, or with certificates of one's own. It follows no redirect. */
export async function fetchThrough(
  proxy: string | undefined,
  url: URL,
  init: RequestInit,
  ca?: string,
): Promise<Response> {
  const request = new Request(url, init);
  const headers = Object.fromEntries(request.headers);
  // Forges refuse an upload that does not state its length. A stream's caller states it.
  const whole = request.body && !headers['content-length'] ? Buffer.from(await request.arrayBuffer()) : undefined;
  const outgoing = await openRequest(url, proxy, {
    method: request.method,
    headers: { ...headers, ...(whole && { 'content-length': whole.length }) },
    signal: init.signal ?? undefined,
    ca,
  });
  // An error while sending also ends the wait for the answer.
  if (request.body && !whole) pipeline(Readable.fromWeb(request.body), outgoing).catch(() => {});
  else outgoing.on('error', () => {}).end(whole);
  const [answer] = (await once(outgoing, 'response')) as [IncomingMessage];
  const body = await buffer(answer).finally(() => outgoing.destroy());
  if (answer.statusCode === 407) throw new Error('the proxy answered 407 Proxy Authentication Required');
  return new Response(body.length > 0 ? body : null, {
    status: answer.statusCode,
    headers: Object.entries(answer.headers).map(([name, value]): [string, string] => [name, String(value)]),
  });
}
