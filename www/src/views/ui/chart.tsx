// The package's chart, with a title and a way to save it.
import { useLayoutEffect, useRef } from 'preact/hooks';
import { type Chart, type ChartOptions, createChart, type TimeRange } from 'scoregrad-wasm/chart';
import { download } from './files.js';
import { Button, type Parent } from './layout.js';

interface ChartProps extends Parent, ChartOptions {
  series: string;
  caption?: string;
  /** The view to start from. Default: the chart's own. */
  zoom?: TimeRange;
}

export function ChartPanel({ caption, zoom, children, ...options }: ChartProps) {
  const holder = useRef<HTMLDivElement>(null);
  const chart = useRef<Chart>(null);
  useLayoutEffect(() => {
    const own = (chart.current = createChart(holder.current!));
    return () => own.destroy();
  }, []);
  useLayoutEffect(() => chart.current!.update(options), Object.values(options));
  useLayoutEffect(() => zoom && chart.current!.zoom(zoom), [zoom?.from, zoom?.to, options.series]);
  const save = async () => download(await chart.current!.toPng(), options.series, '.png');
  return (
    <div class="chart-panel">
      <h3>{options.series}</h3>
      <div class="chart-actions">
        {children}
        <Button class="small" onClick={save}>
          Save as PNG
        </Button>
      </div>
      {caption && <p class="caption">{caption}</p>}
      <div class="chart" ref={holder} />
    </div>
  );
}
