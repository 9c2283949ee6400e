// A canvas cannot use CSS, so the colours are read from an element that chart.css paints with them.

export interface Theme {
  text: string;
  history: string;
  forecast: string;
  alarm: string;
  holiday: string;
  background: string;
  font: string;
  /** Opacities. The two bands overlap, so the inner one looks like the sum of both. */
  bands: { outer: number; inner: number };
}

export type Ink = 'text' | 'history' | 'forecast' | 'alarm' | 'holiday';

/** A thin wash of colour shows less on a dark ground. */
const BANDS = { onLight: { outer: 0.19, inner: 0.25 }, onDark: { outer: 0.34, inner: 0.34 } };

/** A canvas turns any way of writing a colour into its channels. */
function isLight(colour: string): boolean {
  const ctx = new OffscreenCanvas(1, 1).getContext('2d')!;
  ctx.fillStyle = colour;
  ctx.fillRect(0, 0, 1, 1);
  return ctx.getImageData(0, 0, 1, 1).data[1]! > 127;
}

function backgroundBehind(element: Element | null): string | undefined {
  if (!element) return undefined;
  const { backgroundColor } = getComputedStyle(element);
  const isOpaque = !/^rgba|\/|^$/.test(backgroundColor);
  return isOpaque
    ? backgroundColor
    : backgroundBehind(element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host ?? null);
}

export function readTheme(palette: HTMLElement): Theme {
  const style = getComputedStyle(palette);
  return {
    text: style.color,
    history: style.borderTopColor,
    forecast: style.borderRightColor,
    alarm: style.borderBottomColor,
    holiday: style.outlineColor,
    background: backgroundBehind(palette) ?? style.borderLeftColor,
    bands: isLight(style.color) ? BANDS.onDark : BANDS.onLight,
    font: style.fontFamily || 'sans-serif',
  };
}
