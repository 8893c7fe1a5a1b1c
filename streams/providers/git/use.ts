import { filter, merge, skip, type Observable } from 'rxjs';
import type { StreamContext } from '../../provider';
import { isWithin } from '../../system/directories';

/** Someone switched to a pane in this folder, or such a pane printed something. */
export function signsOfUse(context: StreamContext, folder: string): Observable<unknown> {
  return merge(
    context.attended$.pipe(skip(1), filter(Boolean)),
    context.activity$.pipe(filter(({ directory }) => isWithin(directory, folder))),
  );
}
