// A canvas cannot use CSS, so the colours are read from an element that chart.css paints with them.

export interface Theme {
  text: string;
  history: string;
  forecast: string;
  alarm: string;
  holiday: string;
  background: string;
  font: string;
}

export type Ink = 'text' | 'history' | 'forecast' | 'alarm' | 'holiday';

/** The two bands overlap, so the inner one looks like the sum of both. */
export const BAND_OPACITY = { outer: 0.19, inner: 0.25 };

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
    font: style.fontFamily || 'sans-serif',
  };
}
