/** `CI=false` and `CI=0` say that this is no CI job. */
export function isCi({ CI, CONTINUOUS_INTEGRATION }: NodeJS.ProcessEnv): boolean {
  return [CI, CONTINUOUS_INTEGRATION].some((value) => value !== undefined && !/^(|0|false)$/i.test(value));
}

/** GitHub's and Azure's `##[error]`, Azure's `##vso[…]` and TeamCity's `##teamcity[…]` count anywhere in a line. */
const INLINE_COMMAND = /(?<=##(?:vso|teamcity)?)\[/g;
const LINE_COMMAND =
  /^([^\S\n]*)(?=::((add|remove|set|save|stop|internal)-[\w-]+|(end)?group|debug|notice|warning|error|echo)\b.*::)/gim;

/** Whether a runner looks for commands in what is printed. Gitea and Forgejo set GitHub's variable too. */
export const hasRunner = (env: NodeJS.ProcessEnv): boolean =>
  Boolean(env.GITHUB_ACTIONS ?? env.TF_BUILD ?? env.TEAMCITY_VERSION);

/** Escapes CI runner commands such as `::error::` with a backslash, which Markdown does not show. */
export const disarmedText = (text: string): string => text.replace(INLINE_COMMAND, '\\[').replace(LINE_COMMAND, '$1\\');

/** The same for JSON, with an escape that leaves the parsed value unchanged. */
export const disarmedJson = (json: string): string => json.replace(INLINE_COMMAND, '\\u005b');
