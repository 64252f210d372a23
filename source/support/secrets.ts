const SECRET_NAME = /TOKEN$|PASSWORD|SECRET|_AUTH$|API_KEY/i;
const SHORTEST_SECRET = 8;

/** A URL without the user name and password that it may carry. */
export function withoutCredentials(text: string): string {
  return text.replace(/\b(https?:\/\/)[^\s/]*@/gi, '$1');
}

/** Masks the environment's tokens, and credentials in URLs, in text that will be shown or stored. */
export function redactor(env: NodeJS.ProcessEnv): (text: string) => string {
  const secrets = Object.entries(env).flatMap(([name, value = '']) =>
    SECRET_NAME.test(name) && value.length >= SHORTEST_SECRET ? [value] : [],
  );
  return (text) => secrets.reduce((masked, secret) => masked.replaceAll(secret, '***'), withoutCredentials(text));
}
