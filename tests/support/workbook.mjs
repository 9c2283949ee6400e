import { strFromU8, unzipSync } from 'fflate';

const all = (xml, pattern) => [...xml.matchAll(pattern)];
const unescape = (text) => text.replaceAll('&lt;', '<').replaceAll('&gt;', '>').replaceAll('&amp;', '&');

/** The rows of each sheet of an .xlsx file, by name. Dates are Excel's day numbers. A formula throws. */
export function sheetsOf(bytes) {
  const files = unzipSync(bytes);
  const xml = (name) => strFromU8(files[`xl/${name}.xml`]);
  const strings = all(xml('sharedStrings'), /<t[^>]*>(.*?)<\/t>/gs).map(([, text]) => unescape(text));
  function cellsOf([, row]) {
    if (row.includes('<f>')) throw new Error(`A cell holds a formula: ${row}`);
    const cells = [];
    for (const [, letter, attributes, value] of all(row, /<c r="([A-Z])\d+"([^>]*)><v>(.*?)<\/v>/g))
      cells[letter.charCodeAt(0) - 65] = attributes.includes('t="s"') ? strings[value] : Number(value);
    return cells;
  }
  return Object.fromEntries(
    all(xml('workbook'), /<sheet [^>]*name="([^"]*)"/g).map(([, name], index) => [
      name,
      all(xml(`worksheets/sheet${index + 1}`), /<row[^>]*>(.*?)<\/row>/gs).map(cellsOf),
    ]),
  );
}

export const excelDay = (time) => time / 86_400_000 + 25_569;
