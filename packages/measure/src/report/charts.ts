// A table's chart as SVG that stands alone. All text goes in as text nodes, so a file's name is never markup.
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import type { Cell, Chart, Table } from './table';
import { formatCell } from './text';

const SVG = 'http://www.w3.org/2000/svg';
const WIDTH = 760;
/** Pixels: a character's rough width, a line of the legend, one bar. */
const LETTER = 7;
const LINE = 20;
const BAR = 16;
const LONGEST_LABEL = 44;
const COLORS = [
  '#2f6db5',
  '#e8912d',
  '#3c9d5b',
  '#cf4a4a',
  '#8b68b8',
  '#8a6246',
  '#dd7fbd',
  '#7b7b7b',
  '#b0b02c',
  '#35b3c4',
];

const { document } = parseHTML('<!doctype html><html></html>');

type Of<Kind> = Chart & { kind: Kind };
type Drawing = { options: Plot.PlotOptions; legend: string[] };

const isFigure = (cell: Cell): cell is number => typeof cell === 'number' && Number.isFinite(cell);
const columnOf = ({ columns, rows }: Table, heading: string): Cell[] =>
  rows.map((row) => row[columns.indexOf(heading)]);

function shorten(cell: Cell): string {
  const letters = [...formatCell(cell)];
  return letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join('')}…` : letters.join('');
}

function bars(table: Table, { kind, label, values, unit, reference }: Of<'bars' | 'stack'>): Drawing | undefined {
  // Rows go by number, since two files may have one name.
  const labels = columnOf(table, label).map(shorten);
  const data = values.flatMap((series) =>
    columnOf(table, series).flatMap((value, row) => (isFigure(value) ? { row, series, value } : [])),
  );
  if (data.length === 0) return undefined;
  const legend = [...new Set(data.map(({ series }) => series))];
  const rows = {
    label: null,
    domain: labels.map((_, row) => row),
    tickFormat: (row: number) => labels[row],
    tickSize: 0,
  };
  const marginLeft = 16 + LETTER * Math.max(...labels.map(({ length }) => length));
  const frame = { marginLeft, marginRight: 56, x: { label: unit, grid: true } };
  if (kind === 'stack') {
    const marks = [Plot.barX(data, { x: 'value', y: 'row', fill: 'series' })];
    return { legend, options: { ...frame, height: labels.length * 2 * BAR, y: rows, marks } };
  }
  const place = { x: 'value', y: 'series', fy: 'row' };
  const marks = [
    Plot.barX(data, { ...place, fill: 'series' }),
    reference === undefined ? null : Plot.ruleX([reference], { strokeDasharray: '3 3' }),
    Plot.text(data, {
      ...place,
      text: ({ value }) => formatCell(value),
      textAnchor: 'start',
      dx: 4,
      stroke: 'white',
      fill: 'currentColor',
    }),
  ];
  const height = labels.length * (legend.length + 0.5) * BAR;
  const fy = { ...rows, axis: 'left', padding: 0.4 / (legend.length + 0.5) } as const;
  return { legend, options: { ...frame, height, y: { axis: null, domain: legend }, fy, marks } };
}

/** The ideal speed-up, and a shade over the counts that the host has no cores for. */
function guides(counts: number[], { ideal, cores = Number.POSITIVE_INFINITY }: Of<'lines'>): Plot.Markish[] {
  const [least, most] = [Math.min(...counts), Math.max(...counts)];
  const line = [least, most].map((x) => [x, x / least]);
  const edge = Math.max(least, cores);
  const above = [
    Plot.rect([edge], { x1: edge, x2: most, fill: '#f0f1f4' }),
    Plot.text([`above the host's ${cores} cores`], {
      x: most,
      frameAnchor: 'bottom',
      textAnchor: 'end',
      dx: -6,
      dy: -6,
    }),
  ];
  const diagonal = [
    Plot.line(line, { stroke: '#556070', strokeDasharray: '4 4', strokeWidth: 1 }),
    Plot.text([line[1]], { text: () => 'ideal', textAnchor: 'end', dx: -28, dy: 2 }),
  ];
  return [most > cores ? above : null, ideal && most > least ? diagonal : null];
}

function lines(table: Table, chart: Of<'lines'>): Drawing | undefined {
  const [xs, names] = [columnOf(table, chart.x), columnOf(table, chart.series).map(shorten)];
  const points = (heading: string) =>
    columnOf(table, heading).flatMap((y, row) => (isFigure(y) ? { x: xs[row], y, series: names[row] } : []));
  const data = points(chart.y);
  if (data.length === 0) return undefined;
  const place = { x: 'x', y: 'y', z: 'series', stroke: 'series' };
  const marks = [
    ...guides(xs.filter(isFigure), chart),
    Plot.line(chart.bound ? points(chart.bound) : [], { ...place, strokeDasharray: '4 4', strokeWidth: 1 }),
    Plot.line(data, { ...place, strokeWidth: 2, marker: 'circle' }),
  ];
  const scale = chart.log ? ({ type: 'log', base: 2, tickFormat: formatCell } as const) : {};
  const x = { ...scale, label: chart.x, ticks: [...new Set(xs.filter(isFigure))], tickFormat: formatCell, inset: 12 };
  const label = chart.bound ? `${chart.y} (dashed: bound)` : chart.y;
  const y = { ...scale, label, labelAnchor: 'center' as const, grid: true, zero: !chart.log, nice: true };
  return { legend: [...new Set(names)], options: { height: 300, marginLeft: 56, x, y, marks } };
}

/** Both scales are logarithmic. */
function dots(table: Table, chart: Of<'dots'>): Drawing | undefined {
  const [xs, names] = [columnOf(table, chart.x), columnOf(table, chart.series).map(shorten)];
  const data = columnOf(table, chart.y).flatMap((y, row) => (isFigure(y) ? { x: xs[row], y, series: names[row] } : []));
  if (data.length === 0) return undefined;
  const marks = [
    Plot.ruleY([chart.reference], { strokeDasharray: '3 3' }),
    Plot.dot(data, { x: 'x', y: 'y', fill: 'series', r: 4 }),
  ];
  const x = { type: 'log', label: chart.x, inset: 12 } as const;
  const y = { type: 'log', base: 2, label: chart.y, labelAnchor: 'center', grid: true, nice: true } as const;
  return {
    legend: [...new Set(names)],
    options: { height: 300, marginLeft: 56, x, y: { ...y, tickFormat: String }, marks },
  };
}

function draw(table: Table, chart: Chart): Drawing | undefined {
  if (chart.kind === 'lines') return lines(table, chart);
  if (chart.kind === 'dots') return dots(table, chart);
  return chart.kind === 'heat' ? heat(table, chart) : bars(table, chart);
}

function heat(table: Table, chart: Of<'heat'>): Drawing | undefined {
  const [xs, ys] = [chart.x, chart.y].map((heading) => columnOf(table, heading).map(shorten));
  const data = columnOf(table, chart.value).flatMap((value, row) =>
    isFigure(value) ? { x: xs[row], y: ys[row], value } : [],
  );
  if (data.length === 0) return undefined;
  const marks = [
    Plot.cell(data, { x: 'x', y: 'y', fill: 'value', inset: 0.5 }),
    Plot.text(data, { x: 'x', y: 'y', text: ({ value }) => formatCell(value) }),
  ];
  const x = {
    type: 'band',
    padding: 0,
    label: `${chart.x} (cells: ${chart.value}; paler is less)`,
    domain: [...new Set(xs)],
  } as const;
  const y = { type: 'band', padding: 0, label: chart.y, domain: [...new Set(ys)] } as const;
  const color = { type: 'log', range: ['#fff8e1', '#e8703a'] } as const;
  return { legend: [], options: { height: 2 * BAR * y.domain.length, marginLeft: 80, x, y, color, marks } };
}

function shape(name: string, attributes: Record<string, string | number>, text = ''): Element {
  const element = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  element.textContent = text;
  return element;
}

/** The title and the legend's entries, from the top left, with the height that they take. */
function heading(title: string | undefined, legend: string[]): [Element[], number] {
  const style = { 'text-anchor': 'start' };
  const elements = title ? [shape('text', { ...style, x: 8, y: 18, 'font-size': 14, 'font-weight': 600 }, title)] : [];
  let [x, y] = [8, title ? LINE + 10 : 6];
  for (const [k, name] of legend.entries()) {
    const width = 40 + LETTER * name.length;
    if (x + width > WIDTH) [x, y] = [8, y + LINE];
    elements.push(shape('rect', { x, y, width: 12, height: 12, fill: COLORS[k % COLORS.length] }));
    elements.push(shape('text', { ...style, x: x + 16, y: y + 10 }, name));
    x += width;
  }
  return [elements, y + (legend.length > 0 ? LINE : 0)];
}

/** Undefined for a table with no chart, or nothing to draw in it. */
export function drawChart(table: Table, title?: string): string | undefined {
  const { chart } = table;
  if (!chart) return undefined;
  const drawing = draw(table, chart);
  if (!drawing) return undefined;
  const { options, legend } = drawing;
  const [elements, top] = heading(title, legend.length > 1 || chart.kind === 'lines' ? legend : []);
  const [marginTop, marginBottom] = [top + 6, 42];
  const height = (options.height as number) + marginTop + marginBottom;
  const color = { type: 'categorical', domain: legend, range: COLORS } as const;
  const svg = Plot.plot({
    document,
    width: WIDTH,
    color,
    ...options,
    height,
    marginTop,
    marginBottom,
    className: 'chart',
  });
  for (const [key, value] of Object.entries({ xmlns: SVG, 'font-size': '12', color: '#1d2430' }))
    svg.setAttribute(key, value);
  svg.prepend(shape('rect', { width: WIDTH, height, fill: 'white' }));
  svg.append(...elements);
  return svg.outerHTML;
}
