import type { ProjectFiles, SourceFile } from '../files/project-files';
import { FormatError } from '../formats/node';
import { overlaps, replaceSpans, type Replacement } from '../formats/span';
import { cached, firstWhere, unique } from '../support/collections';
import { refusal } from '../support/problem';
import { lineAt } from '../support/text';
import type { FileEdit } from './step';

/** Gives a file's new text, or null to delete it. */
export type Rewrite = (text: string) => string | null;

interface FileDraft {
  file: SourceFile;
  exists: boolean;
  replacements: Replacement[];
  rewrites: Rewrite[];
  reasons: string[];
}

/** Gathers what is to change in each file. Spans are replaced first, since they refer to the text as it was read. */
export class EditBuilder {
  private readonly drafts = new Map<string, FileDraft>();

  constructor(
    private readonly files: ProjectFiles,
    private readonly isLeftOut: (path: string) => boolean,
  ) {}

  /** If two sites overlap, such as a detected one and a configured one, the first wins. */
  replace(site: { path: string; start: number; end: number; text: string; reason: string }, text: string): void {
    const draft = this.draftOf(site.path);
    // The list is sorted, so a new span can overlap only its neighbours.
    const at = firstWhere(draft.replacements, ({ start }) => start >= site.start);
    if (draft.replacements.slice(Math.max(0, at - 1), at + 1).some((other) => overlaps(other, site))) return;
    draft.replacements.splice(at, 0, { start: site.start, end: site.end, text });
    if (text !== site.text) draft.reasons.push(site.reason);
  }

  /** A file that does not exist starts empty. */
  rewrite(path: string, reason: string, rewrite: Rewrite): void {
    const draft = this.draftOf(path);
    draft.rewrites.push(rewrite);
    draft.reasons.push(reason);
  }

  /** A file's text with the spans that have been replaced so far. */
  textOf(path: string): string {
    const draft = this.isLeftOut(path) ? undefined : this.drafts.get(path);
    return draft ? replaceSpans(draft.file.text, draft.replacements) : this.files.peek(path);
  }

  edits(): FileEdit[] {
    return [...this.drafts.values()].flatMap(({ file, exists, replacements, rewrites, reasons }) => {
      if (this.isLeftOut(file.path)) return [];
      const replaced = replaceSpans(file.text, replacements);
      if (replaced !== file.text) this.verify(file, replaced);
      const after = rewrites.reduce<string | null>((text, rewrite) => (text === null ? null : rewrite(text)), replaced);
      const before = exists ? file.text : null;
      if (after !== null) checkEncodable(file, after);
      return after === before
        ? []
        : [{ path: file.path, encoding: file.encoding, before, after, reasons: unique(reasons) }];
    });
  }

  private draftOf(path: string): FileDraft {
    return cached(this.drafts, path, () => {
      const file = this.files.readAny(path);
      return {
        file: file ?? { path, text: '', encoding: 'utf-8' },
        exists: file !== undefined,
        replacements: [],
        rewrites: [],
        reasons: [],
      };
    });
  }

  private verify({ path }: SourceFile, text: string): void {
    try {
      this.files.parseEdited(path, text);
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      const { line, message } = error;
      throw refusal(
        'edit-breaks-file',
        `The new version would make ${path}:${line} invalid: ${message}.`,
        'Put the value there in quotes, or leave the file out.',
        { path, line },
      );
    }
  }
}

/** The code page of a file that is not Unicode is unknown, so only ASCII can be added to it. */
function checkEncodable({ path, encoding, text }: SourceFile, after: string): void {
  const foreign = (content: string): RegExpExecArray[] => [...content.matchAll(/[\u0080-\uffff]/g)];
  if (encoding !== 'latin1') return;
  const had = foreign(text);
  const added = foreign(after).find(([character], index, all) =>
    all.length > had.length ? character !== had[index]?.[0] : character > '\xff',
  );
  if (!added) return;
  const line = lineAt(after, added.index);
  throw refusal(
    'legacy-encoding',
    `${path} is in a legacy code page, so "${added[0]}" cannot be written at line ${line}.`,
    'Save the file as UTF-8, or leave it out.',
    { path, line },
  );
}
