// Every code that scripts can rely on. docs/problems.md explains each, and none is ever renamed or removed.

/** What stops a run. */
type ErrorCode =
  | 'already-published'
  | 'already-pushed'
  | 'already-running'
  | 'bad-usage'
  | 'behind-remote'
  | 'branch-edited'
  | 'branch-exists'
  | 'branch-not-allowed'
  | 'built-upon'
  | 'bump-not-allowed'
  | 'cancelled'
  | 'cannot-revert'
  | 'cannot-skip'
  | 'checks-failing'
  | 'checks-unknown'
  | 'clone-failed'
  | 'command-failed'
  | 'command-line-break'
  | 'command-missing'
  | 'command-too-long'
  | 'config-exists'
  | 'config-not-editable'
  | 'conflicts'
  | 'damaged-journal'
  | 'detached-head'
  | 'development-version'
  | 'dirty-package'
  | 'dirty-tree'
  | 'downstream-failed'
  | 'edit-breaks-file'
  | 'empty-file'
  | 'empty-note'
  | 'extension-exists'
  | 'extension-failed'
  | 'file-changed'
  | 'file-exists'
  | 'file-too-deep'
  | 'file-too-large'
  | 'forge-refused'
  | 'forge-unreachable'
  | 'git-failed'
  | 'git-locked'
  | 'git-missing'
  | 'git-unusable'
  | 'go-module-path'
  | 'head-moved'
  | 'hidden-file'
  | 'ignored-package'
  | 'immutable-release'
  | 'in-submodule'
  | 'invalid-calver'
  | 'invalid-change-file'
  | 'invalid-config'
  | 'invalid-extension'
  | 'invalid-file'
  | 'invalid-ref-name'
  | 'invalid-step'
  | 'invalid-style'
  | 'invalid-version'
  | 'legacy-encoding'
  | 'major-too-high'
  | 'maven-order'
  | 'missing-object'
  | 'missing-tags'
  | 'mixed-edits'
  | 'needs-system-git'
  | 'nested-release'
  | 'newer-journal'
  | 'no-artifacts'
  | 'no-commits'
  | 'no-config'
  | 'no-drafts'
  | 'no-files'
  | 'no-folder'
  | 'no-identity'
  | 'no-match'
  | 'no-package'
  | 'no-publisher'
  | 'no-release'
  | 'no-remote'
  | 'no-repository'
  | 'no-snapshot'
  | 'no-terminal'
  | 'no-version'
  | 'not-arrived'
  | 'not-built'
  | 'not-tagged'
  | 'nothing-built'
  | 'nothing-to-merge'
  | 'npm-dry-run'
  | 'on-release-branch'
  | 'operation-under-way'
  | 'other-branch'
  | 'outside-range'
  | 'outside-repository'
  | 'push-failed'
  | 'push-in-doubt'
  | 'push-interrupted'
  | 'push-rejected'
  | 'rate-limited'
  | 'read-only-file'
  | 'ref-moved'
  | 'registry-rule'
  | 'release-changed'
  | 'remote-unreachable'
  | 'same-file-name'
  | 'semantic-release-config'
  | 'several-packages'
  | 'shallow-history'
  | 'shared-tag'
  | 'skips-versions'
  | 'stable-on-channel'
  | 'step-needed'
  | 'system-error'
  | 'tag-differs'
  | 'tag-exists'
  | 'tag-mismatch'
  | 'tag-not-pushed'
  | 'tool-missing'
  | 'tool-too-old'
  | 'unclear-push'
  | 'unclear-site'
  | 'unclear-tag'
  | 'uncommitted-version'
  | 'undescribed-change'
  | 'unfetched-branch'
  | 'unfinished'
  | 'unknown-config-key'
  | 'unknown-extension'
  | 'unknown-forge'
  | 'unknown-format'
  | 'unknown-line'
  | 'unknown-package'
  | 'unknown-pipeline'
  | 'unknown-ref'
  | 'unknown-release'
  | 'unknown-remote'
  | 'unknown-tag'
  | 'unmet-requirement'
  | 'unpublishable-range'
  | 'unpushed-commits'
  | 'unread-file'
  | 'unreadable-file'
  | 'untracked-file'
  | 'version-mismatch'
  | 'version-not-forward'
  | 'version-withdrawn'
  | 'work-in-progress'
  | 'wrong-version-built';

/** What the user should know, and that stops nothing unless the config or `--strict` says so. Some are errors elsewhere. */
export const WARNING_CODES = [
  'above-prerelease',
  'below-latest',
  'below-notes',
  'branch-kept',
  'broken-manifest',
  'checks-unfinished',
  'clone-url',
  'dependent-left-behind',
  'doubtful-bump',
  'empty-notes',
  'entry-not-packed',
  'file-not-updated',
  'first-snapshot',
  'floating-tag-left',
  'forced',
  'fragment-setting',
  'invalid-extension',
  'left-alone',
  'left-out',
  'legacy-notes',
  'misplaced-entry',
  'merge-queue',
  'missing-changes',
  'missing-tag',
  'missing-tags',
  'new-tag-family',
  'no-access',
  'no-forge-token',
  'no-login',
  'not-commented',
  'not-labelled',
  'not-run',
  'notice',
  'other-tool',
  'outdated-site',
  'outside-range',
  'overtaken',
  'pull-request-limit',
  'registry-unreachable',
  'release-held',
  'remote-unreachable',
  'repeated-change',
  'same-commit',
  'shared-version',
  'shallow-history',
  'short-version',
  'snapshot-dependency',
  'stale-checksum',
  'stale-pull-request',
  'stray-tag',
  'tag-differs',
  'tag-format-changed',
  'topic-branch',
  'trusted-publishing',
  'unbuilt-files',
  'uncommitted-edits',
  'uncounted-changes',
  'undelivered',
  'unfilled-placeholder',
  'unknown-published',
  'unmatched-ignore',
  'unmatched-override',
  'unmatched-watch',
  'unmerged-base',
  'unmet-requirement',
  'unpublished-dependency',
  'unpushed-commits',
  'unread-file',
  'unreadable-tag',
  'untracked-file',
  'unused-change-file',
  'unused-release-as',
  'version-mismatch',
  'workflow-not-started',
] as const;

export type WarningCode = (typeof WARNING_CODES)[number];
export type ProblemCode = ErrorCode | WarningCode;
