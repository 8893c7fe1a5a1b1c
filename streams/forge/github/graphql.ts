import { digText } from '../../text/json';
import { printable, shorten } from '../../text/printable';
import { ApiError, wrongKind } from '../api';

/** The error for a response that lacks the requested field. */
export function graphqlError([first]: readonly unknown[]): Error {
  const words = digText(first, 'message');
  if (!words) return wrongKind();
  const status = digText(first, 'type') === 'NOT_FOUND' ? 404 : 400;
  return new ApiError(
    `GitHub refused the query (it says: ${shorten(printable(words), 200)})`,
    status,
  );
}
