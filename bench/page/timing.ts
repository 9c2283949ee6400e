import type { Control, Device } from 'scoregrad-wasm';

/** Fills in a row for each device, from one form's fields. */
export type Comparison = (
  fields: FormData,
  results: HTMLTableSectionElement,
  controlFor: (device: Device) => Control,
) => Promise<void>;

export async function timeInto<T>(row: HTMLTableRowElement, job: () => Promise<T>): Promise<T> {
  const started = performance.now();
  const result = await job();
  row.insertCell().textContent = ((performance.now() - started) / 1000).toFixed(2);
  return result;
}
