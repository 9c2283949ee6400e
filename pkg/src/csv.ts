const DAY = 86_400_000;

function cell(value: string | number): string {
  // Fifteen digits are all that a spreadsheet keeps, and they hide the noise of interpolation.
  if (typeof value === 'number') return Number.isNaN(value) ? '' : String(Number(value.toPrecision(15)));
  // The apostrophe stops a spreadsheet from running the text as a formula.
  const text = /^(\s*[=+\-@]|[\t\r])/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function toCsv(rows: (string | number)[][]): string {
  return rows.map((row) => `${row.map(cell).join(',')}\n`).join('');
}

/** Writes UTC times as spreadsheets and `readTable` read them, with no more detail than `times` need. */
export function timeWriter(times: ArrayLike<number>, frequency: string): (time: number) => string | number {
  if (frequency === 'index') return (time) => time;
  const allMultiplesOf = (unit: number) => Array.from(times).every((time) => time % unit === 0);
  const surplus = !frequency.includes('T') && allMultiplesOf(DAY) ? /T.*/ : allMultiplesOf(1000) ? /\..*/ : /Z/;
  return (time) => new Date(time).toISOString().replace(surplus, '').replace('T', ' ');
}
