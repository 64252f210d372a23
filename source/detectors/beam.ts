// Elixir and Erlang.
import { baseOf, dirOf } from '../support/paths';
import { escapeRegExp } from '../support/text';
import { codeDetector } from './define';

const VERSION_KEY = /\bversion:\s*/;

export const elixir = codeDetector({
  name: 'Elixir',
  manifests: /^mix\.exs$/,
  language: 'script',
  scheme: 'semver',
  details(code) {
    const project = code.inside(/\bdef project\b[^]{0,2000}?(?:^[ \t]*|do:?\s*)\[/m).outermost;
    const source = project.reference(VERSION_KEY);
    const name = escapeRegExp(source ?? '');
    // A module attribute, or a function of one line.
    const key = new RegExp(String.raw`^[ \t]*(?:${name}[ \t]+|defp? ${name}(?:\(\))?,\s*do:\s*)`);
    return {
      name: project.find(/\bapp:\s*:(\w+)/),
      definition: source === undefined ? project.literal(VERSION_KEY) : code.literal(key),
    };
  },
});

/** With `{vsn, git}`, rebar3 takes the version from the tag. */
export const erlang = codeDetector({
  name: 'Erlang',
  manifests: /\.app(\.src)?$/,
  mark: /\{\s*application\b/,
  language: 'erlang',
  details: (code, path) => ({
    dir: /^(src|ebin)$/.test(baseOf(dirOf(path))) ? dirOf(dirOf(path)) : dirOf(path),
    name: code.find(/\{\s*application\s*,\s*'?(\w+)/),
    definition: code.literal(/\{\s*vsn\s*,\s*/),
  }),
});
