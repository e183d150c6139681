// Solutions are written in place, so one must not lie over another, or over another's right-hand side.
import { invalid } from '@taskfront/errors';

interface Span {
  vector: number;
  isOutput: boolean;
  start: number;
  end: number;
}

/** By their buffers. */
function spansOf(given: ArrayLike<number>[], outputs: Float64Array[]): Iterable<Span[]> {
  const spans = new Map<ArrayBufferLike, Span[]>();
  function add(view: ArrayLike<number>, vector: number, isOutput: boolean): void {
    if (!ArrayBuffer.isView(view) || view.byteLength === 0) return;
    if (!spans.has(view.buffer)) spans.set(view.buffer, []);
    spans.get(view.buffer)?.push({ vector, isOutput, start: view.byteOffset, end: view.byteOffset + view.byteLength });
  }
  for (let c = 0; c < given.length; c++) {
    add(outputs[c], c, true);
    if (given[c] !== outputs[c]) add(given[c], c, false);
  }
  return spans.values();
}

/** Of the spans that have begun, the two that end last. A vector has one span of each kind, so one of them is another's. */
const lastTwo = (spans: Span[], span: Span): Span[] => [...spans, span].sort((a, b) => b.end - a.end).slice(0, 2);

export function checkApart(given: ArrayLike<number>[], outputs: Float64Array[]): void {
  if (given.length < 2) return;
  for (const spans of spansOf(given, outputs)) {
    let [written, read]: Span[][] = [[], []];
    for (const span of spans.sort((a, b) => a.start - b.start)) {
      const earlier = span.isOutput ? [...written, ...read] : written;
      const other = earlier.find(({ vector, end }) => vector !== span.vector && end > span.start);
      if (other) {
        const [{ vector: c }, { vector }] = other.isOutput ? [other, span] : [span, other];
        const message = `out[${c}] shares memory with vector ${vector}. It may share only with its own right-hand side.`;
        throw invalid(message, c);
      }
      if (span.isOutput) written = lastTwo(written, span);
      else read = lastTwo(read, span);
    }
  }
}
