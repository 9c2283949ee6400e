// A phone's browser closes a page that takes too much memory, and gives no error.
import { whole } from '../words.js';

const MEGABYTE = 2 ** 20;
const SAFE_ON_A_PHONE = 250 * MEGABYTE;
const PACKED = /\.(xls[xm]?|ods|zip|gz)$/i;

/** A warning to show before reading, or nothing. */
export function memoryWarning(contents: File | string): string | undefined {
  if (typeof contents === 'string' || !matchMedia('(pointer: coarse) and (hover: none)').matches) return undefined;
  const needed = contents.size * (PACKED.test(contents.name) ? 15 : 8);
  if (needed <= SAFE_ON_A_PHONE) return undefined;
  return `Reading this file needs about ${whole(needed / MEGABYTE)} MB of memory. A phone or tablet may close the page, so a computer is safer.`;
}
