// What the screens may know of a plan's edits.
import type { CheckedPlan } from '../checks/check-plan';
import type { Choices, ReleaseContext, Remembered } from '../plan/context';
import { editOfPlace } from '../plan/left-alone';
import { editsOf } from '../plan/plan';
import type { FileEdit } from '../plan/step';
import { once, uniqueBy } from '../support/collections';
import { isRemembered, toggled, withRemembered } from './choices';

export { unifiedDiff as diffOf } from '../plan/diff';
export type { FileEdit };

/** A file that the release edits, or a line that it would leave alone. */
export interface PreviewRow {
  id: string;
  path: string;
  /** The path, with the number of a line. */
  label: string;
  reasons: string;
  /** The choice that ticking the row, or "always", changes. */
  choice: Remembered;
  edit: () => FileEdit;
}

/** `order` holds the ids of rows that were shown before, so that no choice moves a row. */
export function previewRows(context: ReleaseContext, checked: CheckedPlan, order: readonly string[]): PreviewRow[] {
  const { plan, leftOut, releases = [] } = checked;
  const places = releases.flatMap(({ leftAlone, values }) =>
    leftAlone.map((place): PreviewRow => ({
      id: place.key,
      path: place.path,
      label: place.line === undefined ? place.path : `${place.path}:${place.line}`,
      reasons: `holds ${place.sites[0]?.text}, and is left alone`,
      choice: { kind: 'line', id: place.key },
      edit: once(() => editOfPlace(context.project, place, values)),
    })),
  );
  // A file that changes only in lines that were taken in has their rows already.
  const takenPaths = new Set(
    releases.flatMap(({ leftAlone, conventions }) =>
      leftAlone.flatMap(({ sites: [site] }) =>
        conventions.sites.some(({ path, start }) => path === site?.path && start === site.start) ? site?.path : [],
      ),
    ),
  );
  const planned = editsOf(plan).filter(({ path, reasons }) => reasons.length > 1 || !takenPaths.has(path));
  const seen = new Map<string, number>();
  const files = [...planned, ...leftOut].map((edit): PreviewRow => {
    // The commit that opens the next version may edit a file again, and so may another pull request.
    const times = seen.get(edit.path) ?? 0;
    const id = edit.path + '\0'.repeat(times);
    seen.set(edit.path, times + 1);
    const { path, reasons } = edit;
    return { id, path, label: path, reasons: reasons.join('; '), choice: { kind: 'file', id: path }, edit: () => edit };
  });
  const rank = new Map(order.map((id, index) => [id, index]));
  return [...files, ...uniqueBy(places, ({ id }) => id)].sort(
    (a, b) => (rank.get(a.id) ?? order.length) - (rank.get(b.id) ?? order.length),
  );
}

export function isTicked({ leftOut, takenIn = [] }: Choices, { path, choice }: PreviewRow): boolean {
  return !leftOut.includes(path) && (choice.kind === 'file' || takenIn.includes(choice.id));
}

/** Whether the user has changed the row from its default. */
export function isChosen({ leftOut, takenIn = [] }: Choices, { choice: { kind, id } }: PreviewRow): boolean {
  return (kind === 'file' ? leftOut : takenIn).includes(id);
}

export function withToggledRow(choices: Choices, row: PreviewRow): Partial<Choices> {
  const { kind, id } = row.choice;
  const { leftOut, takenIn = [] } = choices;
  const forgotten = isRemembered(choices, row.choice) ? withRemembered(choices, row.choice, false) : {};
  if (kind === 'file') return { ...forgotten, leftOut: toggled(leftOut, id) };
  if (isTicked(choices, row)) return { ...forgotten, takenIn: toggled(takenIn, id) };
  return { takenIn: [...new Set([...takenIn, id])], leftOut: leftOut.filter((path) => path !== row.path) };
}

/** The package whose notes go with a file: the innermost released one that has it. */
export function packageOfFile({ releases = [] }: CheckedPlan, path = ''): string | undefined {
  const innermostFirst = releases.map((own) => own.package).sort((a, b) => b.dir.length - a.dir.length);
  return (innermostFirst.find(({ dir }) => path.startsWith(`${dir}/`)) ?? innermostFirst.at(-1))?.name;
}

/** What remembering this one choice would do to the config. Throws if it cannot be remembered. */
export async function configEditFor(
  { project }: ReleaseContext,
  checked: CheckedPlan | undefined,
  choices: Choices,
  choice: Remembered,
): Promise<FileEdit | undefined> {
  const { configRewrite } = await import('../plan/remember');
  const config = await configRewrite(project, checked?.releases ?? [], choices, [choice]);
  if (!config) return undefined;
  const { path, rewrite } = config;
  const file = project.files.readAny(path);
  const [before, encoding] = [file?.text ?? null, file?.encoding ?? 'utf-8'];
  return { path, encoding, before, after: rewrite(before ?? ''), reasons: [] };
}
