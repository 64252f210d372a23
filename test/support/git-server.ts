import { spawn } from 'node:child_process';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { basename, dirname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { Repo } from './repo';
import { listen } from './server';

export interface GitExchange {
  request: IncomingMessage;
  response: ServerResponse;
  /** The request that carries the pack. */
  isPush: boolean;
  /** Runs `git http-backend`. What it gives sends the answer. */
  serve: () => Promise<() => void>;
}

/** Puts a bare repository behind a real `git http-backend`, as the remote `origin`. Set `intercept` to misbehave. */
export async function addHttpRemote(repo: Repo) {
  const remote = repo.addRemote();
  const server = {
    remote,
    url: '',
    requests: [] as IncomingMessage[],
    /** How many requests git is still at work on. */
    busy: 0,
    intercept: undefined as undefined | ((exchange: GitExchange) => Promise<unknown> | unknown),
  };
  const origin = await listen(async (request, response) => {
    server.requests.push(request);
    const exchange = {
      request,
      response,
      isPush: request.method === 'POST' && request.url.endsWith('/git-receive-pack'),
      serve: () => backend(remote, request, response),
    };
    // An interceptor that returns nothing lets the request through.
    server.busy++;
    if (!(await server.intercept?.(exchange))) (await exchange.serve())();
    server.busy--;
  });
  server.url = `${origin}/${basename(remote.dir)}`;
  repo.git('remote', 'set-url', 'origin', server.url);
  return server;
}

async function backend(remote: Repo, request: IncomingMessage, response: ServerResponse) {
  const body = await buffer(request).catch(() => undefined);
  if (!body) return () => void response.destroy();
  const { pathname, search } = new URL(request.url, 'http://127.0.0.1');
  const cgi = {
    PATH: process.env.PATH,
    GIT_PROJECT_ROOT: dirname(remote.dir),
    GIT_HTTP_EXPORT_ALL: '1',
    REMOTE_USER: 'tester',
    REQUEST_METHOD: request.method,
    PATH_INFO: pathname,
    QUERY_STRING: search.slice(1),
    CONTENT_TYPE: request.headers['content-type'],
    HTTP_CONTENT_ENCODING: request.headers['content-encoding'],
    GIT_PROTOCOL: request.headers['git-protocol'] as string,
  };
  const child = spawn('git', ['http-backend'], { env: { ...remote.env, ...cgi }, stdio: ['pipe', 'pipe', 'ignore'] });
  child.stdin.on('error', () => {}).end(body);
  const output = await buffer(child.stdout);
  const gap = output.indexOf('\r\n\r\n');
  const { Status = '200', ...headers } = Object.fromEntries(
    output
      .toString('latin1', 0, gap)
      .split('\r\n')
      .map((line) => line.split(': ')),
  );
  return () => void response.writeHead(parseInt(Status), headers).end(output.subarray(gap + 4));
}
