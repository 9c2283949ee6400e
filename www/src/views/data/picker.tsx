// The ways in: a dropped, chosen or pasted table, a saved forecast or model, or a sample.
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { openFiles, openSource, showMethodOnSample } from '../../state/actions.js';
import { allSamples } from '../../state/data/samples.js';
import { source } from '../../state/inputs.js';
import { FileButton } from '../ui/files.js';
import { Button, Hint } from '../ui/layout.js';
import { Sparkline } from '../ui/sparkline.js';

const openCells = (contents: string) => openSource({ name: 'Pasted cells', contents });

export function acceptDrops(): void {
  const highlight = (on: boolean) => document.body.classList.toggle('dragging', on);
  document.addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    highlight(true);
  });
  document.addEventListener('dragleave', () => highlight(false));
  document.addEventListener('drop', (event) => {
    highlight(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    void openFiles([...event.dataTransfer.files]);
  });
}

function onPaste({ target, clipboardData }: ClipboardEvent): void {
  const text = clipboardData?.getData('text/plain') ?? '';
  const isTyping = target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;
  if (!isTyping && text.trim().includes('\n')) void openCells(text);
}

function PasteBox() {
  const cells = useRef<HTMLTextAreaElement>(null);
  useEffect(() => cells.current!.focus(), []);
  return (
    <div class="paste">
      <textarea
        ref={cells}
        rows={6}
        spellcheck={false}
        aria-label="Cells from a spreadsheet"
        placeholder="Copy the cells in your spreadsheet, with their headings, and paste them here."
      />
      <Button class="primary" onClick={() => openCells(cells.current!.value)}>
        Use these cells
      </Button>
    </div>
  );
}

export function Picker() {
  const [isPasting, setPasting] = useState(false);
  const samples = useMemo(allSamples, []);
  const root = useRef<HTMLElement>(null);
  // Only while the picker shows, so that a stray paste cannot replace someone's work.
  useEffect(() => {
    if (source.peek()) root.current!.querySelector('button')!.focus();
    document.addEventListener('paste', onPaste);
    return () => document.removeEventListener('paste', onPaste);
  }, []);
  return (
    <section class="picker" aria-label="Add data" ref={root}>
      <div class="drop-zone">
        <h2>Drop a CSV or Excel file here</h2>
        <Hint>
          One column of dates and one or more of numbers is ideal. Lists of orders, untidy exports, ODS, JSON and zip
          files are fine too.
        </Hint>
        <Hint>Coming back? Drop a saved forecast or model here too, alone or with your newer data.</Hint>
        <div class="buttons">
          <FileButton class="primary" onFiles={openFiles}>
            Choose a file
          </FileButton>
          <Button onClick={() => setPasting(true)}>Paste cells</Button>
        </div>
        {isPasting && <PasteBox />}
      </div>
      <h2 class="eyebrow">Or try a sample</h2>
      <div class="samples">
        {samples.map(({ description, preview, ...sample }) => (
          <Button class="sample" onClick={() => openSource(sample)}>
            <Sparkline history={preview} />
            <strong>{sample.name}</strong>
            <span>{description}</span>
          </Button>
        ))}
      </div>
      <div class="footnote">
        <Hint>
          The cafés are made up. The others are public-domain data from NOAA and the US Bureau of Labor Statistics, as
          collected by vega-datasets.
        </Hint>
        <Button class="link" onClick={showMethodOnSample}>
          See how it works
        </Button>
      </div>
    </section>
  );
}
