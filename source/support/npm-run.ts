/** `npm run release --dry-run` keeps the flag for npm, which hands it on to the script in this variable. */
export function isNpmDryRun(env: NodeJS.ProcessEnv): boolean {
  return Object.entries(env).some(
    ([name, value = '']) => /^npm_config_dry[_-]run$/i.test(name) && !/^(|0|false|null)$/i.test(value),
  );
}

/** From `--otp`, whether it was given to us or to `npm run`. */
export const oneTimePassword = (env: NodeJS.ProcessEnv): string | undefined =>
  env.npm_config_otp || env.NPM_CONFIG_OTP || undefined;
