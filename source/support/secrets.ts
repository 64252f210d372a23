const SECRET_NAME = /TOKEN$|PASSWORD|SECRET|_AUTH$|API_KEY/i;
const SHORTEST_SECRET = 8;

/** A URL without the user name and password that it may carry. */
export function withoutCredentials(text: string): string {
  // A pasted password may hold a slash. What follows a host's colon is a port only if it is a number.
  return text.replace(/\b(https?:\/\/)(?:[^\s/]*|[^\s/:[]+:(?!\d+\/)\S*)@/gi, '$1');
}

/** Masks the environment's tokens, and credentials in URLs, in text that will be shown or stored. */
export function redactor(env: NodeJS.ProcessEnv): (text: string) => string {
  const secrets = Object.entries(env).flatMap(([name, value = '']) =>
    SECRET_NAME.test(name) && value.length >= SHORTEST_SECRET ? [value] : [],
  );
  return (text) => secrets.reduce((masked, secret) => masked.replaceAll(secret, '***'), withoutCredentials(text));
}
