import type { Level } from '../version/scheme';
import type { Category } from './categories';
import type { Ticket } from './tickets';

/** One thing that a release brings. */
export interface Change {
  /** The commit's id, or the path of the change file, news fragment, changelog or manifest. */
  source: string;
  /**
   * A `changelog` or a `manifest` affects the version, but has no entry in the notes. A `break` is a separate entry for
   * what a commit breaks. A `note` was added in the wizard.
   */
  kind: 'commit' | 'change-file' | 'fragment' | 'changelog' | 'manifest' | 'dependency' | 'break' | 'note';
  /** A conventional type, such as `feat`. */
  type?: string;
  /** What a commit with no type seems to be. */
  category?: Category;
  scope?: string;
  description: string;
  /** Its description before the user reworded it. */
  rewordedFrom?: string;
  /** The commit's whole subject, type and emoji included. */
  subject?: string;
  /** What breaks, if anything does. */
  breaking?: string;
  /** The bump that it calls for. */
  level?: Level;
  /** The level was given explicitly, as in `[bump: major]`, so it is not lowered before 1.0.0. */
  isExplicit?: boolean;
  /** Its own text says `bump: …`. */
  isHinted?: boolean;
  /** The level is only the default for a commit with no type, so evidence may replace it. */
  isGuess?: boolean;
  /** The version that it asks for by name. */
  version?: string;
  /** Why it calls for that level or version. Set only if this is worth showing as the reason for the whole release. */
  reason?: string;
  /** What in its text decided the level, quoting the line. */
  basis?: string;
  /** It is one of the commits that a squash lists. */
  isSquashed?: boolean;
  /** Its heading in the notes, if the config, a news fragment or the user chose one. False leaves it out. */
  section?: string | false;
  /** The config lists its type, under the usual heading. */
  isListed?: boolean;
  /** A heading above its section, as towncrier's sections and changie's components are. */
  part?: string;
  /** For a change file, the commit that added it. */
  commit?: string;
  /** It went out with a pre-release of this version. */
  isPrereleased?: boolean;
  /** As `Name <address>`. */
  author?: string;
  /** The number of the pull request that it came with. */
  pullRequest?: string;
  /** The author's name on the forge, if earlier entries of the changelog show it. */
  handle?: string;
  /** The issues and tickets that its message names. */
  tickets?: Ticket[];
  /** Whether and where the changelog listed similar changes, if it was consistent. */
  usual?: { isListed: boolean; title?: string };
  /** For a `dependency`: the package, its versions, and the change files that it is released for. */
  update?: { name: string; from?: string; to: string; causes: Change[]; isUnchanged?: boolean };
}
