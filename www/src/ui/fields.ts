// Labelled form controls, each with a place for its own error.
import { div, el, fill, uniqueId } from './dom.js';

export interface Field<Value, Control = HTMLInputElement> {
  root: HTMLElement;
  control: Control;
  /** Undefined when left blank or on "automatic". */
  value: () => Value | undefined;
}

function labelled(label: string, control: HTMLInputElement | HTMLSelectElement, help?: string): HTMLElement {
  const error = el('small', { className: 'field-error', id: uniqueId() });
  const note = el('small', { className: 'hint', id: uniqueId() }, help);
  control.id = uniqueId();
  control.setAttribute('aria-describedby', `${error.id} ${note.id}`);
  control.addEventListener('input', () => markInvalid(control, ''));
  return div('field', el('label', { htmlFor: control.id }, label), control, error, note);
}

/** An empty message clears the mark. */
export function markInvalid(control: HTMLElement, message: string): void {
  control.ariaInvalid = message ? 'true' : null;
  control.closest('.field')!.querySelector('.field-error')!.textContent = message;
}

export type Choices<Value> = readonly (readonly [value: Value | undefined, label: string])[];

export const asChoices = (names: string[]): Choices<string> => names.map((name) => [name, name]);

export function choice<const Value>(label: string, initial: Choices<Value>, help?: string) {
  const control = el('select', {});
  let choices: Choices<Value> = [];
  const value = () => choices[control.selectedIndex]?.[0];

  /** Replaces the choices, and keeps the current one if it is still there. */
  function offer(next: Choices<Value>): void {
    const kept = value();
    choices = next;
    fill(control, ...next.map(([, text]) => el('option', {}, text)));
    set(kept);
  }

  /** Picks a value, or else the first choice. */
  function set(wanted: Value | undefined): void {
    control.selectedIndex = Math.max(
      0,
      choices.findIndex(([candidate]) => candidate === wanted),
    );
  }

  offer(initial);
  return { root: labelled(label, control, help), control, value, offer, set };
}

export function input(label: string, properties: Partial<HTMLInputElement>, help?: string): Field<string> {
  const control = el('input', { autocomplete: 'off', ...properties });
  return { root: labelled(label, control, help), control, value: () => control.value.trim() || undefined };
}

export function wholeNumber(
  label: string,
  min: number,
  max: number,
  placeholder: string,
  help?: string,
): Field<number> {
  const { root, control } = input(
    label,
    { type: 'number', inputMode: 'numeric', min: String(min), max: String(max), placeholder },
    help,
  );
  return { root, control, value: () => (control.value === '' ? undefined : control.valueAsNumber) };
}

export function checkbox(label: string, onchange?: () => void) {
  const control = el('input', { type: 'checkbox', onchange });
  return { root: el('label', { className: 'check' }, control, label), control };
}

/** Marks each wrong entry inside `container`, and moves to the first. True when there is none. */
export function validate(container: HTMLElement): boolean {
  const wrong = [...container.querySelectorAll<HTMLInputElement>('.field > input:invalid')];
  for (const control of wrong) {
    const range = `${Number(control.min).toLocaleString()} to ${Number(control.max).toLocaleString()}`;
    const isWhole = control.type === 'number' && control.step !== 'any';
    markInvalid(control, isWhole ? `Enter a whole number from ${range}.` : control.validationMessage);
    control.closest('details')?.setAttribute('open', '');
  }
  wrong[0]?.focus();
  return wrong.length === 0;
}
