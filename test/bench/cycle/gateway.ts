// Stands before the real servers, and spoils the requests that a cycle has chosen.
import { once } from 'node:events';
import { createServer, request, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';

export const WRITES = {
  push: /^POST .*git-receive-pack$/,
  upload: /^PUT |^POST .*\/pypi\/?$/,
  'pull request': /^POST .*\/pulls$/,
  release: /^POST .*\/releases$/,
  file: /^POST .*\/assets\?/,
  'publishing of the draft': /^PATCH .*\/releases\//,
};

/** `outage` lasts for the whole job. `lost` does the work and drops the answer. `false 200` does no work. */
export const EFFECTS = ['502', 'outage', 'lost', 'false 200', 'kill before', 'kill after'] as const;

export interface Fault {
  at: keyof typeof WRITES;
  /** How many such requests pass first. */
  after: number;
  effect: (typeof EFFECTS)[number];
  kill: () => void;
  hasStruck?: boolean;
}

/** By the name of the cycle, which is in each of its URLs. */
export const faults = new Map<string, Fault>();

const cycleOf = (url: string) => /\bseed\d+/.exec(url)?.[0];
const underWay = new Map<Promise<unknown>, string>();

/** A server may still be at work on a killed job's push. A runner takes longer than that to start the next job. */
export const serversSettled = (cycle: string) =>
  Promise.all([...underWay].flatMap(([request, name]) => (name === cycle ? request : [])));

function faultFor({ method, url }: IncomingMessage) {
  const fault = faults.get(cycleOf(url));
  if (!fault || !WRITES[fault.at].test(`${method} ${url}`) || fault.after-- > 0) return undefined;
  if (fault.hasStruck && fault.effect !== 'outage') return undefined;
  fault.hasStruck = true;
  return fault;
}

async function pass(incoming: IncomingMessage, response: ServerResponse, target: string) {
  const body = await buffer(incoming);
  const fault = faultFor(incoming);
  const effect = fault?.effect;
  if (effect === '502' || effect === 'outage') return response.writeHead(502).end('Bad gateway');
  if (effect === 'false 200') return response.writeHead(200, { 'content-type': 'application/json' }).end('{}');
  if (effect !== 'kill before') {
    const { method, headers } = incoming;
    const [answer] = await once(
      request(target + incoming.url, { method, headers, agent: false }).end(body),
      'response',
    );
    const content = await buffer(answer);
    if (!effect) return response.writeHead(answer.statusCode, answer.headers).end(content);
  }
  if (effect !== 'lost') fault.kill();
  return response.destroy();
}

/** `target` is asked for at each request, since Gitea must know this address before it starts. */
export async function startGateway(target: () => string) {
  const server = createServer((incoming, response) => {
    const passing = pass(incoming, response, target()).catch(() => response.destroy());
    underWay.set(passing, cycleOf(incoming.url));
    void passing.then(() => underWay.delete(passing));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const stop = () => {
    server.closeAllConnections();
    server.close();
  };
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, stop };
}
