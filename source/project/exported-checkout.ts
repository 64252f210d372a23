import { exportCommit } from '../git/export';
import type { FileStatus, Head } from '../git/types';
import { withTemporaryDir } from '../support/temporary';
import type { Checkout } from './project';

/** Calls `use` with a checkout that has this HEAD. Its files go to a temporary folder, and git is only read. */
export function withExportedCheckout<Result>(
  checkout: Checkout,
  head: Head & { commit: string },
  use: (checkout: Checkout) => Promise<Result>,
): Promise<Result> {
  const { repository } = checkout;
  return withTemporaryDir(async (root) => {
    const paths = await exportCommit(repository.reader, head.commit, root);
    const status = (): Promise<FileStatus[]> => Promise.resolve([]);
    const reader = {
      ...repository.reader,
      status,
      head: () => Promise.resolve(head),
      trackedFiles: () => Promise.resolve(paths),
    };
    return use({ ...checkout, status, repository: { ...repository, root, reader } });
  });
}
