// Files into and out of the page.
import { button, el } from './dom.js';

/** A button that opens the file dialog. The same file can be picked twice in a row. */
export function fileButton(text: string, onFile: (file: File) => void, className = ''): HTMLElement {
  const dialog = el('input', { type: 'file', hidden: true });
  dialog.onchange = () => {
    const file = dialog.files?.[0];
    dialog.value = '';
    if (file) onFile(file);
  };
  return el(
    'span',
    {},
    button(text, () => dialog.click(), className),
    dialog,
  );
}

/** `title` may be any text; what a file system could refuse is replaced. */
export function download(contents: Blob, title: string, ending: string): void {
  const name = title
    .replace(/\.(csv|tsv|txt|xls[xm]?|ods|jsonl?|ndjson|zip)(\.gz)?$/i, '')
    .replace(/[^\p{L}\p{N}]+/gu, '-')
    .slice(0, 80)
    .replace(/^-|-$/g, '');
  const href = URL.createObjectURL(contents);
  el('a', { href, download: `${name || 'data'}${ending}` }).click();
  // Safari reads the URL some time after the click.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
