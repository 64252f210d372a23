// Every code that scripts can rely on. None is ever renamed or removed.
// `npm run docs` copies the comment beside a code's first mention into docs/problems.md.

/** What stops a run. */
type ErrorCode =
  | 'already-published' // The registry has this version.
  | 'already-pushed' // `undo` would have to rewrite a pushed branch.
  | 'already-running' // Another release-wizard is running in this repository.
  | 'bad-usage' // A command, flag or value is unknown, or conflicts with another.
  | 'behind-remote' // The remote's branch has commits that are not here.
  | 'branch-edited' // The release pull request is out of date, and someone has committed to it.
  | 'branch-exists' // The release branch exists.
  | 'branch-not-allowed' // The branch is not listed under `branches`.
  | 'built-upon' // `undo` would drop a commit that a later commit or tag needs.
  | 'bump-not-allowed' // `policy.bumps` forbids this bump on this branch.
  | 'cancelled' // You quit, or a signal stopped the run.
  | 'cannot-revert' // Lines that the release changed have changed again.
  | 'cannot-skip' // `resume --skip` would skip a step that the release needs.
  | 'checks-failing' // `policy.passingChecks` found a failed check.
  | 'checks-unknown' // `policy.passingChecks` cannot read the checks.
  | 'clone-failed' // A downstream repository or an extension cannot be cloned.
  | 'command-failed' // A hook or another command failed, or passed a limit.
  | 'command-line-break' // A command holds a line break, which cmd.exe cannot pass on.
  | 'command-missing' // A command's program is missing or not executable.
  | 'command-too-long' // A command is longer than the system allows.
  | 'config-exists' // `init` found a config.
  | 'config-not-editable' // This config must be edited by hand.
  | 'conflicts' // Files have unresolved conflicts.
  | 'damaged-journal' // The journal cannot be read.
  | 'detached-head' // HEAD is on no branch.
  | 'development-version' // `tag create` would tag a version such as `1.5.0-SNAPSHOT`.
  | 'dirty-package' // Uncommitted changes would be published.
  | 'dirty-tree' // There are uncommitted changes.
  | 'downstream-failed' // The release in a downstream repository failed.
  | 'edit-breaks-file' // The edited file would be invalid, or lack the new version.
  | 'empty-file' // GitHub does not accept an empty attachment.
  | 'empty-note' // `change` was given no text.
  | 'extension-exists' // That extension, or its folder, exists.
  | 'extension-failed' // An extension failed, or gave no valid answer.
  | 'file-changed' // A file was edited during the release.
  | 'file-exists' // `init` would overwrite a version file or a workflow.
  | 'file-too-deep' // A file is nested too deeply.
  | 'file-too-large' // A file or an extension is past the size limit.
  | 'forge-refused' // The forge's API refused the request.
  | 'forge-unreachable' // The forge's API does not answer.
  | 'git-failed' // A git command or git hook failed.
  | 'git-locked' // One of git's lock files exists.
  | 'git-missing' // Git is needed, and not installed.
  | 'git-unusable' // Git refuses to open the repository.
  | 'go-module-path' // A Go module's path lacks the `/vN` of its new major version.
  | 'head-moved' // HEAD has moved since the release was planned or tagged.
  | 'hidden-file' // A file to change is marked skip-worktree or assume-unchanged.
  | 'ignored-package' // The config says never to release this package.
  | 'immutable-release' // GitHub lets neither this release's files nor its tag change.
  | 'in-submodule' // A file to change is in a submodule.
  | 'invalid-calver' // The CalVer format is invalid.
  | 'invalid-change-file' // A change file is malformed, or names no known package.
  | 'invalid-config' // The config cannot be read, or has a wrong value.
  | 'invalid-extension' // An extension's manifest is wrong, or its program cannot run.
  | 'invalid-file' // A manifest or lock file has a syntax error.
  | 'invalid-ref-name' // Git does not allow this tag or branch name.
  | 'invalid-step' // `--by` is invalid, or takes a number below 0.
  | 'invalid-style' // `show --style` got an unknown style or a wrong template.
  | 'invalid-version' // A version, bump or label is invalid in this scheme.
  | 'legacy-encoding' // Non-ASCII text would go into a file in a legacy code page.
  | 'major-too-high' // The version is past `policy.maxMajor`.
  | 'maven-order' // Maven would sort this pre-release after its release.
  | 'missing-object' // A partial clone lacks an object, and git is not installed.
  | 'missing-tags' // The remote has release tags that this clone lacks.
  | 'mixed-edits' // Uncommitted edits cannot be kept apart from the release's.
  | 'needs-system-git' // The built-in git cannot do this safely.
  | 'nested-release' // A hook or version script starts a release inside a release.
  | 'newer-journal' // A newer release-wizard wrote the journal.
  | 'no-artifacts' // The pipeline made no file that matches `artifacts`.
  | 'no-commits' // The repository has no commit.
  | 'no-config' // The `--config` file is missing, or has no settings.
  | 'no-drafts' // GitLab has no draft releases.
  | 'no-files' // A glob to attach matches no file.
  | 'no-folder' // The working folder does not exist, here or at the `--at` tag.
  | 'no-identity' // Git does not know your name and e-mail address.
  | 'no-match' // A `files` entry finds no file, or no version.
  | 'no-package' // A path under `packages` matches nothing.
  | 'no-publisher' // No tool is known to publish this package.
  | 'no-release' // `publish` found no release tag.
  | 'no-remote' // The command needs a remote.
  | 'no-repository' // The folder is not in a git work tree.
  | 'no-snapshot' // This ecosystem or publish command has no snapshots.
  | 'no-terminal' // There is a question, and no terminal to ask on.
  | 'no-version' // No file holds a version, and none was named.
  | 'not-arrived' // The upload succeeded, but the server does not answer like a registry.
  | 'not-built' // `publishConfig.directory` is missing, or has another version.
  | 'not-tagged' // `show --exact`: HEAD lacks this version's tag.
  | 'nothing-built' // The build made no file to upload.
  | 'nothing-to-merge' // The release pull request would change no file.
  | 'npm-dry-run' // npm was given `--dry-run`, and its script calls the library.
  | 'on-release-branch' // You are on the release pull request's own branch.
  | 'operation-under-way' // A merge, rebase, cherry-pick or bisect is unfinished.
  | 'other-branch' // The release was made on another branch.
  | 'outside-range' // The version is outside this maintenance branch's range.
  | 'outside-repository' // A path or link leads out of the repository.
  | 'push-failed' // The remote cannot be reached, or refused your login.
  | 'push-in-doubt' // It is unknown whether the push landed.
  | 'push-interrupted' // The connection broke during the push.
  | 'push-rejected' // The remote refused the push.
  | 'rate-limited' // The forge's rate limit is used up.
  | 'read-only-file' // A file to change, or its folder, is read-only.
  | 'ref-moved' // Something else moved a branch or tag during the release.
  | 'registry-rule' // The registry would refuse this access, dist-tag, version or manifest.
  | 'release-changed' // The release's commit or tag was amended, moved or deleted.
  | 'remote-unreachable' // The remote could not be asked before the release.
  | 'same-file-name' // Two attachments have one name.
  | 'semantic-release-config' // A new `.releaserc.json` would clash with semantic-release's config.
  | 'several-packages' // A library function that gives one version found several packages.
  | 'shallow-history' // A shallow clone lacks commits that are needed.
  | 'shared-tag' // Several packages would get the same tag.
  | 'skips-versions' // The version skips a number, against `policy.singleStep`.
  | 'stable-on-channel' // A stable version would come from a pre-release channel.
  | 'step-needed' // A step that the pull request needs is switched off.
  | 'system-error' // The operating system refused something, as with a full disk.
  | 'tag-differs' // The remote has a different tag of that name.
  | 'tag-exists' // The tag exists, here or on the remote.
  | 'tag-mismatch' // A tag and the version in the files disagree.
  | 'tag-not-pushed' // The remote lacks the tag to publish.
  | 'tool-missing' // The publishing tool is not installed.
  | 'tool-too-old' // The publishing tool cannot stage a version.
  | 'unclear-push' // Git is set up to push for review, as with Gerrit.
  | 'unclear-site' // A `files` entry finds several places, or part of a version.
  | 'unclear-tag' // Several packages have a release of that version.
  | 'uncommitted-version' // The version in a file is not committed.
  | 'undescribed-change' // `--require-change` found a changed package with no description.
  | 'unfetched-branch' // The pull request's branch has commits that are not here.
  | 'unfinished' // An earlier release stopped half way.
  | 'unknown-config-key' // The config has an unknown key.
  | 'unknown-extension' // No extension has that name.
  | 'unknown-forge' // The remote's URL does not tell which forge it is.
  | 'unknown-format' // A `files` entry has a `key`, and needs a `format`.
  | 'unknown-line' // The clone cannot tell the tag's branch, which decides the dist-tag.
  | 'unknown-package' // No package matches `--package`.
  | 'unknown-pipeline' // No pipeline has that name.
  | 'unknown-ref' // `--since` names nothing in this clone, or an unrelated history.
  | 'unknown-release' // `notes` found no such release.
  | 'unknown-remote' // No remote has that name.
  | 'unknown-tag' // No tag matches.
  | 'unmet-requirement' // A package's range for another package excludes that one's version.
  | 'unpublishable-range' // A `workspace:` or `catalog:` range would be published unresolved or outdated.
  | 'unpushed-commits' // The push would carry other commits to a branch of another name.
  | 'unread-file' // A manifest with the current version is broken, or not checked out.
  | 'unreadable-file' // A file cannot be read, or has an unsupported encoding.
  | 'untracked-file' // A file to change is not tracked.
  | 'version-mismatch' // Two places that should hold one version disagree.
  | 'version-not-forward' // The new version is not above the last.
  | 'version-withdrawn' // The changelog marks that version as yanked, or `go.mod` retracts it.
  | 'work-in-progress' // `policy.noWip` found a WIP or `fixup!` commit.
  | 'wrong-version-built'; // The Python build made files of another version.

/** Warnings stop a run only if the config or `--strict` says so. Some of these codes are also used for errors. */
export const WARNING_CODES = [
  'above-prerelease', // A snapshot sorts above the last pre-release, so ranges on that pre-release match it.
  'below-latest', // The registry has a higher version. An error if npm would refuse.
  'below-notes', // The version chosen in the wizard is too low for the notes.
  'branch-kept', // The pull request's branch holds someone's work, and was not updated.
  'broken-manifest', // A manifest in another folder cannot be read, and is skipped.
  'checks-unfinished', // `policy.passingChecks` found unfinished checks, or an unpushed commit.
  'clone-url', // A GitLab Runner's `clone_url` is not the token's host.
  'dependent-left-behind', // A dependent keeps a package's old version.
  'doubtful-bump', // The changes may call for a higher version.
  'empty-notes', // A changelog section or list entry gets no text.
  'entry-not-packed', // The package lacks a file that its manifest names. An error if it cannot work.
  'file-not-updated', // A file that earlier releases changed, or a manifest, is not changed.
  'first-snapshot', // A snapshot would be a package's first version. An error if certain.
  'floating-tag-left', // A tag such as `v1` followed the last release, and will not move.
  'forced', // A problem was overridden in the wizard.
  'fragment-setting', // A setting of towncrier, scriv or changie is not followed.
  'invalid-extension',
  'left-alone', // A line holds a version, and is not changed.
  'left-out', // A manifest or change file was left out in the wizard.
  'legacy-notes', // A change file or fragment is not UTF-8, and is read as Latin-1.
  'misplaced-entry', // A commit with code added an entry to a released changelog section.
  'merge-queue', // The job or the release pull request is in a merge queue.
  'missing-changes', // This release follows one on another branch, and lacks its changes.
  'missing-tag', // A released version has no tag.
  'missing-tags',
  'new-tag-family', // Packages that never had tags get their first.
  'no-access', // A new scoped npm package has no access set, and would be private.
  'no-forge-token', // A CI job has no forge token, and only prints a link.
  'no-login', // The publishing tool has no login. An error if certain.
  'not-commented', // Some of the release's comments could not be posted.
  'not-labelled', // The release pull request could not be labelled.
  'not-run', // A configured command, or the replay, is not run here.
  'notice', // A step's message, such as a link. Never fatal.
  'other-tool', // Another release tool that is set up here would act differently.
  'outdated-site', // A listed file holds an unexpected version, or lacks its `postRelease` value.
  'outside-range',
  'overtaken', // Another job has made this release, or has newer commits.
  'pull-request-limit', // A setting does not apply to a release pull request.
  'registry-unreachable', // The registry cannot be asked for its versions. Usually an error.
  'release-held', // A merged release pull request got no tag.
  'remote-unreachable',
  'repeated-change', // A squash lists a subject that is released already.
  'same-commit', // The commit is a release already, and gets a second version.
  'shared-version', // Packages that share the named one's version are released too.
  'shallow-history',
  'short-version', // A SemVer version has only two numbers.
  'snapshot-dependency', // A manifest depends on a snapshot, or has another flaw that a release should not have.
  'stale-checksum', // A lock file's checksum cannot be recomputed.
  'stale-pull-request', // The release pull request was out of date when merged.
  'stray-tag', // The version continues from a tag that is higher than the releases made after it.
  'tag-differs',
  'tag-format-changed', // No tag has the new format, so numbering continues from the old.
  'topic-branch', // A stable release is made from a topic branch.
  'trusted-publishing', // Trusted publishing may fail, as with a wrong `repository.url`. An error if certain.
  'unbuilt-files', // Files to publish or attach may not be built from this tag.
  'uncommitted-edits', // Uncommitted edits are committed with the release.
  'uncounted-changes', // Features, fixes or breaking changes are in no released package.
  'undelivered', // A tagged release is missing from its registry, forge or remote.
  'unfilled-placeholder', // A shell command has a placeholder, which is not filled in.
  'unknown-published', // It is unknown whether a version is published.
  'unmatched-ignore', // `ignore` names no package, or `exclude` names a package and no file.
  'unmatched-override', // A `commitOverrides` id matches no commit.
  'unmatched-watch', // A `watch` path matches no tracked file.
  'unmerged-base', // `status --since` could not merge the base, so its commits are not counted.
  'unmet-requirement',
  'unpublished-dependency', // A required package of this repository is unpublished. An error if certain.
  'unpushed-commits',
  'unread-file',
  'unreadable-tag', // A higher tag does not fit the scheme. An error if there is no other version.
  'untracked-file',
  'unused-change-file', // A change file or fragment is untracked or misnamed.
  'unused-release-as', // A `Release-As` footer names no usable version.
  'version-mismatch',
  'workflow-not-started', // The pushed tags will not start the job that waits for them.
] as const;

export type WarningCode = (typeof WARNING_CODES)[number];
export type ProblemCode = ErrorCode | WarningCode;
