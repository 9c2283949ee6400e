// Files into and out of the page.
import { useRef } from 'preact/hooks';
import { toCsv } from 'scoregrad-wasm';
import { Button, type Parent } from './layout.js';

/** Without it, Excel reads a UTF-8 file in the local code page. */
const BYTE_ORDER_MARK = '\uFEFF';

/** A button that opens the file dialog. The same file can be picked twice in a row. */
export function FileButton({
  onFiles,
  children,
  class: own,
}: Parent & { onFiles: (files: File[]) => unknown; class?: string }) {
  const dialog = useRef<HTMLInputElement>(null);
  function take(): void {
    const files = [...dialog.current!.files!];
    dialog.current!.value = '';
    onFiles(files);
  }
  return (
    <span>
      <Button class={own} onClick={() => dialog.current!.click()}>
        {children}
      </Button>
      <input type="file" multiple hidden ref={dialog} onChange={take} />
    </span>
  );
}

/** `title` may be any text; what a file system could refuse is replaced. */
export function download(contents: Blob, title: string, ending: string): void {
  const name = title
    .replace(/\.(csv|tsv|txt|xls[xm]?|ods|jsonl?|ndjson|zip|parquet)(\.gz)?$/i, '')
    .replace(/[^\p{L}\p{N}]+/gu, '-')
    .slice(0, 80)
    .replace(/^-|-$/g, '');
  const href = URL.createObjectURL(contents);
  Object.assign(document.createElement('a'), { href, download: `${name || 'data'}${ending}` }).click();
  // Safari reads the URL some time after the click.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function downloadCsv(contents: string | (string | number)[][], title: string, ending: string): void {
  const text = typeof contents === 'string' ? contents : toCsv(contents);
  download(new Blob([BYTE_ORDER_MARK, text], { type: 'text/csv' }), title, ending);
}
