// Data as compact text, with no loss.
import { isRecord } from '../options/checks.js';

/** Narrowest first. Like the wasm engine's memory, they are little-endian. */
export const ARRAYS = {
  uint8: Uint8Array,
  int16: Int16Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
};
export type NumberType = keyof typeof ARRAYS;

/** A multiple of 3, so that no piece is padded, and few enough for a call's arguments. */
const PIECE = 3 * 4096;

function holdsAll(type: NumberType, values: Float64Array): boolean {
  const probe = new ARRAYS[type](1);
  for (let index = 0; index < values.length; index++) {
    probe[0] = values[index]!;
    if (probe[0] !== values[index]) return false;
  }
  return true;
}

export function narrowed(values: Float64Array): { type: NumberType; bytes: Uint8Array } {
  const type = (['uint8', 'int16', 'int32', 'float32'] as const).find((one) => holdsAll(one, values)) ?? 'float64';
  const { buffer, byteOffset, byteLength } = type === 'float64' ? values : new ARRAYS[type](values);
  return { type, bytes: new Uint8Array(buffer, byteOffset, byteLength) };
}

export function toBase64(bytes: Uint8Array): string {
  const pieces: string[] = [];
  for (let start = 0; start < bytes.length; start += PIECE)
    pieces.push(btoa(Reflect.apply(String.fromCharCode, null, bytes.subarray(start, start + PIECE)) as string));
  return pieces.join('');
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

/** The same text, whatever order the fields were given in. */
export function sortedJson(data: object): string {
  return JSON.stringify(data, (_, value: unknown) =>
    isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value,
  );
}

/** 32-bit FNV-1a, of the parts one after another. */
export function checksum(...parts: Uint8Array[]): number {
  let hash = 0x811c9dc5 | 0;
  for (const bytes of parts)
    for (let index = 0; index < bytes.length; index++) hash = Math.imul(hash ^ bytes[index]!, 0x01000193);
  return hash >>> 0;
}
