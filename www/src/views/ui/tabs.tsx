import { useId } from 'preact/hooks';
import type { Bound, Options } from './fields.js';
import type { Parent } from './layout.js';

/** The children are the open tab's contents. */
export function Tabs<Value>({
  label,
  options,
  value,
  onChange,
  children,
}: Parent & Bound<Value> & { label: string; options: Options<Value> }) {
  const id = useId();
  const open = options.findIndex(([candidate]) => candidate === value);

  function onKeyDown(event: KeyboardEvent): void {
    const target = { ArrowLeft: open - 1, ArrowRight: open + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const next = (target + options.length) % options.length;
    onChange(options[next]![0]);
    document.getElementById(`${id}-${next}`)!.focus();
  }

  return (
    <div class="stack">
      <div role="tablist" aria-label={label} onKeyDown={onKeyDown}>
        {options.map(([own, title], at) => (
          <button
            type="button"
            role="tab"
            id={`${id}-${at}`}
            aria-controls={id}
            aria-selected={at === open}
            tabIndex={at === open ? 0 : -1}
            onClick={() => onChange(own)}
          >
            {title}
          </button>
        ))}
      </div>
      <div role="tabpanel" class="stack" id={id} aria-labelledby={`${id}-${open}`}>
        {children}
      </div>
    </div>
  );
}
