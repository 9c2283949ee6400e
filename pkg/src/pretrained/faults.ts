// What can be wrong with the weights. The engine itself refuses a file whose hash differs.
import { messageOf, ScoreGradError } from '../error.js';
import { expected, FILE_NAME, megabytes } from './published.js';
import type { Store } from './store.js';

export function unavailable(from: string, cause: unknown, kept = 0): ScoreGradError {
  const advice =
    kept > 0
      ? `The ${megabytes(kept)} so far are kept, and the next try goes on from there.`
      : `If you have a copy of ${FILE_NAME}, choose it with \`weights\`.`;
  const message = `Could not get the pretrained weights from ${from} (${messageOf(cause)}). ${advice}`;
  return new ScoreGradError('weights-unavailable', message, { cause });
}

export function wrongSize(from: string, size: number): ScoreGradError {
  const wanted = expected().size;
  const fault =
    size < wanted
      ? `has only ${size} of their ${wanted} bytes, so it is cut short or another file`
      : `has more than their ${wanted} bytes`;
  return new ScoreGradError('invalid-weights', `The pretrained weights cannot be read from ${from}: it ${fault}.`);
}

export function storageFailure({ place }: Store, cause: unknown): ScoreGradError {
  const { name, code } = cause as { name?: unknown; code?: unknown };
  const isFull = name === 'QuotaExceededError' || code === 'ENOSPC' || code === 'EDQUOT';
  const reason = isFull ? `there is no room for their ${megabytes(expected().size)}` : messageOf(cause);
  const message = `The pretrained weights cannot be kept in ${place}: ${reason}. ${isFull ? 'Free some space, or choose' : 'Choose'} a copy of ${FILE_NAME} with \`weights\`.`;
  return new ScoreGradError('storage-failed', message, { cause });
}
