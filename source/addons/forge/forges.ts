// Where a forge keeps a repository's releases, and how it takes a new one.
import { isGitHubCloud } from '../../git/servers';
import type { Forge } from '../../git/tokens';
import type { ForgeRelease, ForgeSite } from '../../plan/step';
import { cutMarkdown } from './markdown';

export type Form = [path: string, query: Record<string, string>];

interface ForgeApi {
  title: string;
  /** The root of its API, unless a variable names another. */
  apiUrl(server: string): string;
  releasesUrl(apiUrl: string, path: string): string;
  body(release: ForgeRelease): Record<string, unknown>;
  /** From the repository's page: a release's own, and the form for a new one. */
  page(tag: string): string;
  form(release: ForgeRelease): Form;
}

const GITHUB_NOTES_LIMIT = 125_000;
const GITLAB_NOTES_LIMIT = 1_000_000;

const cut = (notes: string, limit: number): string => cutMarkdown(notes, limit, '\n\n…');

export const forges: Record<Forge, ForgeApi> = {
  github: {
    title: 'GitHub',
    apiUrl: (server) => (isGitHubCloud(server) ? server.replace('//', '//api.') : `${server}/api/v3`),
    releasesUrl: (api, path) => `${api}/repos/${path}/releases`,
    body: ({ tag, title, notes, isPrerelease, isBackport }) => ({
      tag_name: tag,
      name: title,
      body: cut(notes, GITHUB_NOTES_LIMIT),
      prerelease: isPrerelease,
      ...(isBackport && { make_latest: 'false' }),
    }),
    page: (tag) => `releases/tag/${encodeURIComponent(tag)}`,
    form: ({ tag, title, notes, isPrerelease }) => [
      'releases/new',
      { tag, title, ...(isPrerelease && { prerelease: '1' }), body: notes },
    ],
  },
  gitlab: {
    title: 'GitLab',
    apiUrl: (server) => `${server}/api/v4`,
    releasesUrl: (api, path) => `${api}/projects/${encodeURIComponent(path)}/releases`,
    body: ({ tag, title, notes }) => ({ tag_name: tag, name: title, description: cut(notes, GITLAB_NOTES_LIMIT) }),
    page: (tag) => `-/releases/${encodeURIComponent(tag)}`,
    form: ({ tag }) => ['-/releases/new', { tag_name: tag }],
  },
  gitea: {
    title: 'Gitea',
    apiUrl: (server) => `${server}/api/v1`,
    releasesUrl: (api, path) => `${api}/repos/${path}/releases`,
    body: ({ tag, title, notes, isPrerelease }) => ({
      tag_name: tag,
      name: title,
      body: notes,
      prerelease: isPrerelease,
    }),
    page: (tag) => `releases/tag/${encodeURIComponent(tag)}`,
    form: ({ tag }) => ['releases/new', { tag }],
  },
};

export const releasePage = ({ type, url }: ForgeSite, tag: string): string => `${url}/${forges[type].page(tag)}`;

/** Servers refuse a longer URL. */
const MAX_LINK_LENGTH = 8000;

/** A link to a forge's form, filled in. The text is left out if it would make the link too long. */
export function formLink({ url }: ForgeSite, text: string, formWith: (text: string) => Form): string {
  const linkTo = ([path, query]: Form): string => `${url}/${path}?${new URLSearchParams(query).toString()}`;
  const whole = linkTo(formWith(text));
  return whole.length <= MAX_LINK_LENGTH ? whole : linkTo(formWith(''));
}
