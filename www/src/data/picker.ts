// The ways in: a dropped, chosen or pasted table, or a sample.
import { button, div, el, hint } from '../ui/dom.js';
import { fileButton } from '../ui/files.js';
import { sparkline } from '../ui/sparkline.js';
import { allSamples, type Source } from './samples.js';

const PASTED = 'Pasted cells';

function acceptDrops(onFile: (file: File) => void): void {
  const highlight = (on: boolean) => document.body.classList.toggle('dragging', on);
  document.addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    highlight(true);
  });
  document.addEventListener('dragleave', () => highlight(false));
  document.addEventListener('drop', (event) => {
    highlight(false);
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    onFile(file);
  });
}

export function createPicker(onSource: (source: Source) => void, onDemo: () => void) {
  const onFile = (file: File) => onSource({ name: file.name, contents: file });
  const cells = el('textarea', {
    rows: 6,
    spellcheck: false,
    ariaLabel: 'Cells from a spreadsheet',
    placeholder: 'Copy the cells in your spreadsheet, with their headings, and paste them here.',
  });
  const paste = el(
    'div',
    { className: 'paste', hidden: true },
    cells,
    button('Use these cells', () => onSource({ name: PASTED, contents: cells.value }), 'primary'),
  );
  const startPasting = () => {
    paste.hidden = false;
    cells.focus();
  };

  const samples = allSamples().map(({ description, preview, ...source }) => {
    const onclick = () => onSource(source);
    return el(
      'button',
      { type: 'button', className: 'sample', onclick },
      sparkline(preview),
      el('strong', {}, source.name),
      el('span', {}, description),
    );
  });

  const root = el(
    'section',
    { className: 'picker', ariaLabel: 'Add data' },
    div(
      'drop-zone',
      el('h2', {}, 'Drop a CSV or Excel file here'),
      hint(
        'One column of dates and one or more of numbers is ideal. Lists of orders, untidy exports, ODS, JSON and zip files are fine too.',
      ),
      div('buttons', fileButton('Choose a file', onFile, 'primary'), button('Paste cells', startPasting)),
      paste,
    ),
    el('h2', { className: 'eyebrow' }, 'Or try a sample'),
    div('samples', ...samples),
    div(
      'footnote',
      hint(
        'The cafés are made up. The others are public-domain data from NOAA and the US Bureau of Labor Statistics, as collected by vega-datasets.',
      ),
      button('See how it works', onDemo, 'link'),
    ),
  );

  acceptDrops(onFile);
  document.addEventListener('paste', ({ target, clipboardData }) => {
    const text = clipboardData?.getData('text/plain') ?? '';
    const isTyping = target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;
    // Only while the picker shows, so that a stray paste cannot replace someone's work.
    if (!root.hidden && !isTyping && text.trim().includes('\n')) onSource({ name: PASTED, contents: text });
  });

  return {
    root,
    close: () => (root.hidden = true),
    toggle: () => {
      root.hidden = !root.hidden;
      root.querySelector('button')!.focus();
    },
  };
}
