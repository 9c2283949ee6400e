// Numbers as people type them.

const usesDecimalComma = (locale?: string) => (1.5).toLocaleString(locale).includes(',');

const GROUPED = {
  ',': /^[+-]?[1-9]\d{0,2}(,\d{2})*(,\d{3})+(\.\d*)?$/,
  '.': /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/,
};

/** Whether the text could be a decimal or a number of thousands, as `1,234` and `1.234` can. */
export const isAmbiguous = (text: string) => /^\D*[1-9]\d{0,2}[.,]\d{3}\D*$/.test(text);

/** NaN for what is not a number. Either mark may be the decimal one, and the locale settles what is ambiguous. */
export function parseNumber(text: string, locale?: string): number {
  const bare = text.replace(/[\s'’\p{Sc}%]/gu, '').replace('−', '-');
  const marks = isAmbiguous(bare) ? ([usesDecimalComma(locale) ? '.' : ','] as const) : ([',', '.'] as const);
  const group = marks.find((mark) => GROUPED[mark].test(bare));
  const plain = (group ? bare.replaceAll(group, '') : bare).replace(',', '.');
  const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
  return Number.isFinite(value) ? value : NaN;
}

/** As it would be typed, so that `parseNumber` reads it back. */
export function typed(value: number | undefined): string {
  if (value === undefined || !Number.isFinite(value)) return '';
  return usesDecimalComma() ? String(value).replace('.', ',') : String(value);
}
