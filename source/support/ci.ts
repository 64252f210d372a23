/** `CI=false` and `CI=0` say that this is no CI job. */
export function isCi({ CI, CONTINUOUS_INTEGRATION }: NodeJS.ProcessEnv): boolean {
  return [CI, CONTINUOUS_INTEGRATION].some((value) => value !== undefined && !/^(|0|false)$/i.test(value));
}
