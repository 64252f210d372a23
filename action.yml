name: release-wizard
description: Works out the next version, then tags, publishes and announces it, directly or through a pull request

inputs:
  command:
    description: release, publish, status or check
    default: release
  bump:
    description: A bump such as minor, or a version. By default the changes decide
  packages:
    description: The packages, one name or glob on each line
  changed:
    description: Release each package that has changed
  pull-request:
    description: Open or update a release pull request, and tag it once it is merged
  publish:
    description: Publish to the registry
  forge-release:
    description: Create a release on the forge
  snapshot:
    description: Only publish the changed packages, under this dist-tag
  preid:
    description: The label of a pre-release, such as beta
  dist-tag:
    description: The npm dist-tag to publish under
  dry-run:
    description: Show what would be done, and change nothing
  strict:
    description: Treat every warning as an error
  since:
    description: For status, the branch to compare with. In a pull request, its base is the default
  require-change:
    description: For status, fail if a package changed and nothing says how
  config:
    description: The config file
  args:
    description: More arguments, one on each line, such as --attach=dist/*.zip
  working-directory:
    description: The folder of the project
    default: .
  token:
    description: The token for the forge. By default GITHUB_TOKEN or GH_TOKEN, and else the job's own

outputs:
  released:
    description: true if a release was made and every step finished, else false
    value: ${{ steps.run.outputs.released }}
  version:
    description: The version. With several packages, that of the first
    value: ${{ steps.run.outputs.version }}
  tag:
    description: Its tag
    value: ${{ steps.run.outputs.tag }}
  releases:
    description: All of them, as a JSON list with package, version and tag
    value: ${{ steps.run.outputs.releases }}
  pull-request:
    description: The number of the release pull request, if there is one
    value: ${{ steps.run.outputs.pull-request }}

# No script holds an expression, so no input can become a command.
runs:
  using: composite
  steps:
    # It uses the job's own Node. setup-node here would change the Node that builds and publishes the project.
    - name: Build release-wizard
      shell: bash
      env:
        ACTION_PATH: ${{ github.action_path }}
      run: |
        if ! node -e 'process.exit(process.getBuiltinModule && process.features.require_module ? 0 : 1)'; then
          echo '::error::release-wizard needs Node 20.19 or later. Add actions/setup-node before this step.'
          exit 2
        fi
        cd "$ACTION_PATH"
        [ -f dist/cli.js ] || npm run build

    - name: Fetch the history
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      run: |
        if [ "$(git rev-parse --is-shallow-repository)" = true ]; then
          git fetch --quiet --unshallow --tags origin '+refs/heads/*:refs/remotes/origin/*' "$(git rev-parse HEAD)" || {
            echo '::error::The history could not be fetched. Give actions/checkout fetch-depth: 0.'
            exit 3
          }
        fi

    - name: Run release-wizard
      id: run
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        ACTION_PATH: ${{ github.action_path }}
        JOB_TOKEN: ${{ github.token }}
        WITH_COMMAND: ${{ inputs.command }}
        WITH_BUMP: ${{ inputs.bump }}
        WITH_PACKAGES: ${{ inputs.packages }}
        WITH_CHANGED: ${{ inputs.changed }}
        WITH_PULL_REQUEST: ${{ inputs.pull-request }}
        WITH_PUBLISH: ${{ inputs.publish }}
        WITH_FORGE_RELEASE: ${{ inputs.forge-release }}
        WITH_SNAPSHOT: ${{ inputs.snapshot }}
        WITH_PREID: ${{ inputs.preid }}
        WITH_DIST_TAG: ${{ inputs.dist-tag }}
        WITH_DRY_RUN: ${{ inputs.dry-run }}
        WITH_STRICT: ${{ inputs.strict }}
        WITH_SINCE: ${{ inputs.since }}
        WITH_REQUIRE_CHANGE: ${{ inputs.require-change }}
        WITH_CONFIG: ${{ inputs.config }}
        WITH_ARGS: ${{ inputs.args }}
        WITH_TOKEN: ${{ inputs.token }}
      run: |
        refuse() { echo "::error::The input $1."; exit 2; }
        # An empty input leaves the choice to the config. $3 is the flag for false, where there is one.
        switch() {
          case $2 in
            true) words+=("--$1") ;;
            false) if [ -n "${3-}" ]; then words+=("$3"); fi ;;
            '') ;;
            *) refuse "$1 must be true or false" ;;
          esac
        }
        option() { if [ -n "$2" ]; then words+=("--$1=$2"); fi; }
        each_line() { while read -r line; do if [ -n "$line" ]; then words+=("$1$line"); fi; done <<< "$2"; }

        case $WITH_COMMAND in
          release) words=(--yes) ;;
          publish) words=(publish --yes) ;;
          check) words=(check --format=github) ;;
          status) words=(status --format=github); WITH_SINCE=${WITH_SINCE:-${GITHUB_BASE_REF:+origin/$GITHUB_BASE_REF}} ;;
          *) refuse 'command must be release, publish, status or check' ;;
        esac
        # Any other word might be a command, such as undo.
        case $WITH_BUMP in
          '') ;;
          auto | major | minor | patch | pre* | release | build | post | [0-9]* | v[0-9]* | [a-z]*=*) words+=("$WITH_BUMP") ;;
          *) refuse 'bump must be a bump such as minor, or a version' ;;
        esac
        each_line --package= "$WITH_PACKAGES"
        switch changed "$WITH_CHANGED"
        switch pull-request "$WITH_PULL_REQUEST" --no-pull-request
        switch publish "$WITH_PUBLISH" --no-publish
        switch forge-release "$WITH_FORGE_RELEASE" --no-forge-release
        switch dry-run "$WITH_DRY_RUN"
        switch strict "$WITH_STRICT"
        switch require-change "$WITH_REQUIRE_CHANGE"
        option snapshot "$WITH_SNAPSHOT"
        option preid "$WITH_PREID"
        option dist-tag "$WITH_DIST_TAG"
        option since "$WITH_SINCE"
        option config "$WITH_CONFIG"
        each_line '' "$WITH_ARGS"

        export GITHUB_TOKEN=${WITH_TOKEN:-${GITHUB_TOKEN:-${GH_TOKEN:-$JOB_TOKEN}}}
        unset WITH_TOKEN JOB_TOKEN
        exec node "$ACTION_PATH/dist/cli.js" "${words[@]}"
