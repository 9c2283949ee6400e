// Labelled form controls, each with a place for its own error.
import type { Signal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { useId, useState } from 'preact/hooks';
import { isAmbiguous, parseNumber, typed } from '../../numbers.js';
import { same } from '../../state/core/same.js';
import { whole } from '../../words.js';

export interface Labelled {
  label: string;
  help?: string;
  error?: string;
  class?: string;
  disabled?: boolean;
}

export interface Bound<Value> {
  value: Value;
  onChange: (value: Value) => void;
}

export const bound = <Value,>(to: Signal<Value>): Bound<Value> => ({
  value: to.value,
  onChange: (value) => (to.value = value),
});

interface Attributes {
  id: string;
  disabled: boolean | undefined;
  'aria-describedby': string;
  'aria-invalid': true | undefined;
}

function Field({
  label,
  help,
  error,
  disabled,
  control,
  class: own = '',
}: Labelled & { control: (attributes: Attributes) => ComponentChildren }) {
  const id = useId();
  return (
    <div class={`field ${own}`}>
      <label for={id}>{label}</label>
      {control({
        id,
        disabled,
        'aria-describedby': `${id}-error ${id}-help`,
        'aria-invalid': error ? true : undefined,
      })}
      <small class="field-error" id={`${id}-error`}>
        {error}
      </small>
      <small class="hint" id={`${id}-help`}>
        {help}
      </small>
    </div>
  );
}

export type Options<Value> = readonly (readonly [value: Value, label: string])[];

export const asOptions = (names: string[]): Options<string> => names.map((name) => [name, name]);

export function Select<const Value>({
  options,
  value,
  onChange,
  ...field
}: Labelled & Bound<Value> & { options: Options<NoInfer<Value>> }) {
  const chosen = options.findIndex(([candidate]) => same(candidate, value));
  const control = (attributes: Attributes) => (
    <select
      {...attributes}
      value={Math.max(0, chosen)}
      onChange={({ currentTarget }) => onChange(options[currentTarget.selectedIndex]![0])}
    >
      {options.map(([, text], at) => (
        <option value={at}>{text}</option>
      ))}
    </select>
  );
  return <Field {...field} control={control} />;
}

interface Entry {
  placeholder?: string;
  /** Passes the value on only when the field is left or Enter is pressed. */
  lazy?: boolean;
  onEnter?: () => unknown;
}

/** The text as it is being typed. It gives way when the value changes from elsewhere. */
function useDraft<Value>(
  { value, onChange }: Bound<Value>,
  written: string,
  read: (text: string) => Value,
  { lazy, onEnter }: Entry,
) {
  const [draft, setDraft] = useState<{ text: string; standsFor: Value }>();
  const text = draft && (same(draft.standsFor, value) || same(read(draft.text), value)) ? draft.text : written;
  return {
    value: text,
    autocomplete: 'off',
    onInput({ currentTarget: { value: now } }: { currentTarget: HTMLInputElement }): void {
      setDraft({ text: now, standsFor: lazy ? value : read(now) });
      if (!lazy) onChange(read(now));
    },
    onChange: ({ currentTarget }: { currentTarget: HTMLInputElement }) => lazy && onChange(read(currentTarget.value)),
    onKeyDown: ({ key }: KeyboardEvent) => key === 'Enter' && onEnter?.(),
  };
}

export function TextField(props: Labelled & Bound<string> & Entry & { isSearch?: boolean }) {
  const draft = useDraft(props, props.value, (text) => text, props);
  const control = (attributes: Attributes) => (
    <input
      {...attributes}
      {...draft}
      {...(props.isSearch ? { type: 'search' } : { type: 'text' })}
      placeholder={props.placeholder}
    />
  );
  return <Field {...props} control={control} />;
}

const isoDate = (time: number) => new Date(time).toISOString().slice(0, 10);

/** The value is the date's UTC midnight. */
export function DateField(props: Labelled & Bound<number | undefined> & Entry) {
  const read = (text: string) => (/^\d{4}-/.test(text) ? Date.parse(text) : undefined);
  const draft = useDraft(props, props.value === undefined ? '' : isoDate(props.value), read, props);
  return (
    <Field {...props} control={(attributes) => <input {...attributes} {...draft} type="date" max="9999-12-31" />} />
  );
}

interface NumberProps extends Labelled, Bound<number | undefined>, Entry {
  /** Allows only the whole numbers in this range. */
  whole?: readonly [min: number, max: number];
  required?: boolean;
  onPaste?: (event: ClipboardEvent) => void;
}

/**
 * The value is undefined while the field is blank, and NaN while its text is refused. A browser's own number field will
 * not do: it drops the comma from `3,50` or takes `60.700` for a decimal, and says nothing.
 */
export function NumberField(props: NumberProps) {
  const { whole: range, required, placeholder, onPaste } = props;
  function read(text: string): number | undefined {
    if (text.trim() === '') return required ? NaN : undefined;
    const number = parseNumber(text);
    return !range || (Number.isInteger(number) && number >= range[0] && number <= range[1]) ? number : NaN;
  }
  const draft = useDraft(props, typed(props.value), read, props);
  const meant = read(draft.value);
  const demand = range
    ? `Enter a whole number from ${whole(range[0])} to ${whole(range[1])}.`
    : `Enter a number, such as ${typed(1234.5)}.`;
  const isRefused = Number.isNaN(meant) || Number.isNaN(props.value);
  const help = !isRefused && isAmbiguous(draft.value) ? `Read as ${typed(meant)}` : props.help;
  // A phone's decimal keys have no minus sign.
  const control = (attributes: Attributes) => (
    <input
      {...attributes}
      {...draft}
      type="text"
      inputMode={range ? 'numeric' : 'text'}
      placeholder={placeholder}
      onPaste={onPaste}
    />
  );
  return <Field {...props} help={help} error={isRefused ? demand : props.error} control={control} />;
}

export const Checkbox = ({ label, value, onChange }: Bound<boolean> & { label: string }) => (
  <label class="check">
    <input type="checkbox" checked={value} onChange={({ currentTarget }) => onChange(currentTarget.checked)} />
    {label}
  </label>
);

/** `items` with or without some of them. */
export const toggled = (items: string[], some: string[], isOn: boolean) => {
  const changed = new Set(some);
  return [...items.filter((item) => !changed.has(item)), ...(isOn ? some : [])];
};
