// Markers such as [skip ci]. GitHub, GitLab and Gitea start no job for a commit whose message holds one anywhere.
const MARKER = /\[(?:skip[ _-](?:ci|actions)|(?:ci|actions)[ _-]skip|no ci)\]|^skip-checks: ?true[ \t]*$/gim;
const ZERO_WIDTH_SPACE = '\u200b';

export function skipCiIn(message: string): string | undefined {
  return message.match(MARKER)?.[0];
}

/** Removes the markers, for a commit that must start CI. */
export function withoutSkipCi(message: string): string {
  return message.replace(new RegExp(` *(?:${MARKER.source})`, MARKER.flags), '');
}

/** For text that only quotes a marker, such as release notes. An invisible space keeps CI from acting on it. */
export function disarmSkipCi(text: string): string {
  return text.replace(MARKER, (marker) => marker.charAt(0) + ZERO_WIDTH_SPACE + marker.slice(1));
}
