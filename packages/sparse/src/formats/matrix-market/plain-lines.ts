import type { EntryList } from '../../matrix/entry-list';
import { Byte } from '../input/byte';
import { scanNumber } from '../input/number';
import type { TextScanner } from '../input/text-scanner';
import type { MatrixMarketHeader } from './header';

/**
 * The hot loop: takes lines of the form "row column value" (or "row column") for as long as they come and there is
 * room. It stops before any other line, and leaves that one, and every error, to the general reader.
 */
export function readPlainLines(
  text: TextScanner,
  header: MatrixMarketHeader,
  valued: boolean,
  entries: EntryList,
): void {
  text.leaveLine();
  const { view, end } = text;
  const { i, j, values } = entries;
  const { rows, cols } = header;
  const room = Math.min(header.count, values.length);
  let lineStart = text.position;
  let k = entries.count;
  for (; lineStart < end && k < room; k++) {
    let p = lineStart;
    let byte = view.getUint8(p);
    while (byte === Byte.Space || byte === Byte.Tab) byte = view.getUint8(++p);

    // Nine digits cannot overflow, and a tenth is then no blank.
    let row = 0;
    for (const last = p + 9; (byte - Byte.Zero) >>> 0 <= 9 && p < last; byte = view.getUint8(++p)) {
      row = (Math.imul(row, 10) + byte - Byte.Zero) | 0;
    }
    if (byte !== Byte.Space && byte !== Byte.Tab) break;
    while (byte === Byte.Space || byte === Byte.Tab) byte = view.getUint8(++p);
    let col = 0;
    for (const last = p + 9; (byte - Byte.Zero) >>> 0 <= 9 && p < last; byte = view.getUint8(++p)) {
      col = (Math.imul(col, 10) + byte - Byte.Zero) | 0;
    }
    if (row < 1 || row > rows || col < 1 || col > cols) break;

    if (valued) {
      if (byte !== Byte.Space && byte !== Byte.Tab) break;
      while (byte === Byte.Space || byte === Byte.Tab) byte = view.getUint8(++p);
      p = scanNumber(view, p, values, k);
      if (p < 0 || !Number.isFinite(values[k])) break;
      byte = view.getUint8(p);
    } else {
      values[k] = 1;
    }
    while (byte === Byte.Space || byte === Byte.Return || byte === Byte.Tab) byte = view.getUint8(++p);
    if (byte !== Byte.LineFeed) break;
    i[k] = row - 1;
    j[k] = col - 1;
    lineStart = p + 1;
  }
  text.line += k - entries.count;
  text.position = lineStart;
  entries.count = k;
}
