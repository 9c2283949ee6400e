import type { Entry } from './legend.js';
import type { Theme } from './theme.js';

const [MARGIN, TITLE_HEIGHT, LINE_HEIGHT, SWATCH_WIDTH] = [16, 28, 20, 14];

/** Puts the title, the legend and the plot's own canvas on an opaque background. */
export function composePng(plot: HTMLCanvasElement, title: string, entries: Entry[], theme: Theme): Promise<Blob> {
  const canvas = document.createElement('canvas');
  const ctx = canvas.getContext('2d')!;
  const [width, height] = [plot.width / devicePixelRatio, plot.height / devicePixelRatio];
  const legendFont = `12px ${theme.font}`;

  ctx.font = legendFont;
  let [x, y] = [0, TITLE_HEIGHT];
  const placed = entries.map((entry) => {
    const size = SWATCH_WIDTH + 20 + ctx.measureText(entry.label).width;
    if (x > 0 && x + size > width) [x, y] = [0, y + LINE_HEIGHT];
    x += size;
    return { ...entry, left: x - size, middle: y + LINE_HEIGHT / 2 };
  });
  const top = y + LINE_HEIGHT;

  canvas.width = (width + 2 * MARGIN) * devicePixelRatio;
  canvas.height = (top + height + 2 * MARGIN) * devicePixelRatio;
  ctx.fillStyle = theme.background;
  ctx.fillRect(0, 0, canvas.width, canvas.height);
  ctx.drawImage(plot, Math.round(MARGIN * devicePixelRatio), Math.round((MARGIN + top) * devicePixelRatio));
  ctx.scale(devicePixelRatio, devicePixelRatio);
  ctx.translate(MARGIN, MARGIN);
  ctx.textBaseline = 'middle';
  ctx.fillStyle = theme.text;
  ctx.font = `600 16px ${theme.font}`;
  ctx.fillText(title, 0, 10, width);
  ctx.font = legendFont;
  for (const { label, ink, shape, opacity, left, middle } of placed) {
    const thickness = shape === 'area' ? 10 : 2;
    Object.assign(ctx, { fillStyle: theme[ink], globalAlpha: opacity });
    ctx.fillRect(left, middle - thickness / 2, SWATCH_WIDTH, thickness);
    Object.assign(ctx, { fillStyle: theme.text, globalAlpha: 1 });
    ctx.fillText(label, left + SWATCH_WIDTH + 6, middle);
  }
  return new Promise((resolve, reject) =>
    canvas.toBlob((png) => (png ? resolve(png) : reject(new Error('The browser could not make a PNG of the chart.')))),
  );
}
