import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { formats, type FormatName, type Parser } from '../formats';
import { decode, EncodingError, type DecodedText, type Encoding } from '../formats/encoding';
import { FormatError, LimitError, type DataNode } from '../formats/node';
import { cached, once } from '../support/collections';
import { errorCode, errorMessage, ProblemError, refusal } from '../support/problem';
import { isSameName, resolveInside } from './inside';

export const MAX_FILE_BYTES = 128 * 2 ** 20;
/** For a file that is parsed as a whole. JSON and lock files are read only in part. */
export const MAX_PARSED_BYTES = 8 * 2 ** 20;
/** The TOML parser can need over a hundred times a file's size in memory. */
export const MAX_TOML_BYTES = 2 * 2 ** 20;

const OR_EXCLUDE = 'or list it under "exclude".';

export interface SourceFile extends DecodedText {
  /** Where the bytes are: for a link, its target. */
  path: string;
}

/** Returns the same object if the text is unchanged, so that results cached for it stay valid. */
export function withText(file: SourceFile, text: string): SourceFile {
  return text === file.text ? file : { ...file, text };
}

export interface Document extends SourceFile {
  root: DataNode;
}

/** The work tree, read only. Each file is read and parsed once. */
export class ProjectFiles {
  /** False for a path that the config excludes. An excluded lock file is not even read. */
  isWanted: (path: string) => boolean = () => true;

  /** Tracked files that a detector asked for and did not get: broken, or outside a sparse checkout. */
  readonly unread = new Set<string>();

  private readonly sources = new Map<string, SourceFile | undefined>();
  private readonly locations = new Map<string, string>();
  private readonly documents = new Map<string, Promise<Document>>();
  private readonly parsers = new Map<string, Parser>();
  private readonly memos = new Map<string, unknown>();
  private edited = new Map<string, { text: string; parser: Parser; root: DataNode }>();
  private trackedSet = once(() => new Set(this.tracked));

  constructor(
    readonly root: string,
    /** Every path that git tracks. */
    readonly tracked: readonly string[],
  ) {}

  isTracked(path: string): boolean {
    return this.trackedSet().has(path);
  }

  /** Reads a tracked file. An untracked one, such as a library's ignored lock file, is never part of a release. */
  read(path: string): SourceFile | undefined {
    if (!this.isTracked(path)) return undefined;
    const file = this.readAny(path);
    if (!file) this.unread.add(path);
    return file;
  }

  /** The tracked files that were asked for and are not there, as outside a sparse checkout. */
  missing(): string[] {
    return [...this.unread].filter((path) => this.sources.has(path) && !this.sources.get(path));
  }

  /** The text of a tracked file, for a quick look. Empty if it cannot be read: whoever needs the file reports that. */
  peek(path: string): string {
    try {
      return (this.isTracked(path) ? this.readAny(path)?.text : undefined) ?? '';
    } catch (error) {
      if (error instanceof ProblemError) return '';
      throw error;
    }
  }

  /** A file that the user named, tracked or not. */
  readAny(path: string, encoding?: Encoding): SourceFile | undefined {
    return cached(this.sources, path, () => {
      const real = this.locate(path);
      return real === path ? readSource(this.root, path, encoding) : this.readAny(real, encoding);
    });
  }

  /** The path with symlinks resolved. The file need not exist yet. */
  locate(path: string): string {
    const real = cached(this.locations, path, () => resolveInside(this.root, path));
    // If the file system ignores case or Unicode normalization, prefer git's spelling of the name to the disk's.
    return real !== path && isSameName(real, path) && this.isTracked(path) && !this.isTracked(real) ? path : real;
  }

  /** A tracked file, parsed. */
  async document(path: string, format: FormatName): Promise<Document | undefined> {
    const file = this.read(path);
    return file && this.parse(file, format);
  }

  parse(file: SourceFile, format: FormatName): Promise<Document> {
    return cached(this.documents, `${format}:${file.path}`, async () => {
      const limit = file.path.endsWith('.toml') ? MAX_TOML_BYTES : MAX_PARSED_BYTES;
      if (format !== 'json' && file.text.length > limit) throw tooLarge(file.path, limit);
      const parser = await formats[format].load();
      const known = this.edited.get(file.path);
      const root =
        known?.text === file.text && known.parser === parser
          ? known.root
          : parsing(file.path, formats[format].title, () => parser(file.text), file.encoding);
      this.parsers.set(file.path, parser);
      return { ...file, root };
    });
  }

  /** Parses a file's new text as the old one was parsed, if it was. Throws a FormatError if the edit broke it. */
  parseEdited(path: string, text: string): void {
    const parser = this.parsers.get(path);
    if (parser && this.edited.get(path)?.text !== text) this.edited.set(path, { text, parser, root: parser(text) });
  }

  /** The work tree as it will be with these texts. Nothing that has been read or parsed is read or parsed again. */
  withTexts(texts: ReadonlyMap<string, string>): ProjectFiles {
    const next = new ProjectFiles(this.root, this.tracked);
    next.trackedSet = this.trackedSet;
    next.edited = this.edited;
    for (const [path, file] of this.sources)
      next.sources.set(path, file && texts.has(file.path) ? { ...file, text: texts.get(file.path) ?? '' } : file);
    for (const [key, document] of this.documents)
      if (!texts.has(key.slice(key.indexOf(':') + 1))) next.documents.set(key, document);
    return next;
  }

  /** Caches a value that depends only on these files, such as the index of a lock file. */
  memo<T>(key: string, make: () => T): T {
    return cached(this.memos, key, make) as T;
  }
}

/** Runs a parser, and turns a syntax error into a problem that names the file and line. */
export function parsing<T>(path: string, title: string, parse: () => T, encoding?: Encoding): T {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    const { line, message } = error;
    if (error instanceof LimitError)
      throw refusal('file-too-deep', `${path}:${line} cannot be read: ${message}.`, `Flatten the file, ${OR_EXCLUDE}`, {
        path,
        line,
      });
    throw refusal(
      'invalid-file',
      `${path}:${line} is not valid ${title}: ${message.replace(/\.$/, '')}.`,
      // In encodings such as Shift JIS, the second byte of a character may read as a backslash.
      `${encoding === 'latin1' ? 'It is not in UTF-8. Convert it to UTF-8 or correct it,' : 'Correct the file'} and commit it.`,
      { path, line },
    );
  }
}

function tooLarge(path: string, limit: number): Error {
  const message = `${path} is larger than the limit of ${limit / 2 ** 20} MB.`;
  return refusal('file-too-large', message, `Make the file smaller, ${OR_EXCLUDE}`, { path });
}

function readSource(root: string, path: string, encoding?: Encoding): SourceFile | undefined {
  try {
    const stats = statSync(join(root, path), { throwIfNoEntry: false });
    if (!stats?.isFile()) return undefined;
    if (stats.size > MAX_FILE_BYTES) throw tooLarge(path, MAX_FILE_BYTES);
    return { path, ...decode(readFileSync(join(root, path)), encoding) };
  } catch (error) {
    if (!(error instanceof EncodingError) && errorCode(error) === undefined) throw error;
    const fix = error instanceof EncodingError ? 'Save it as UTF-8 or UTF-16.' : 'Give your user access to it.';
    throw refusal('unreadable-file', `${path} cannot be read: ${errorMessage(error)}.`, fix, { path });
  }
}
