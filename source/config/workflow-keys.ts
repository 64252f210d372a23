// The keys for what runs around a release.
import * as v from 'valibot';
import { commands, key } from './values';

export const workflowKeys = {
  hooks: key(
    'Commands to run during a release.',
    v.strictObject({
      beforeBump: key('Before anything is written.', commands),
      afterBump: key('After the files are written. Tracked files that it changes join the commit.', commands),
      beforePush: key('After the commit and the tag. A failure still takes the release back.', commands),
      afterRelease: key('Last of all.', commands),
    }),
  ),
};
