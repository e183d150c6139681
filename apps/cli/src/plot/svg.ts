import type { SparseMatrix, SymbolicFactor } from '@taskfront/sparse';
import { count } from '../report';
import { type Raster, rasterOfFactor, rasterOfMatrix } from './raster';
import { type Box, layOutTree } from './tree-layout';

const SIDE = 480;
const MARGIN = 24;
const WIDTH = 2 * SIDE + 3 * MARGIN;
const TREE_WIDTH = WIDTH - 2 * MARGIN;
const TREE_HEIGHT = 260;
const PATTERNS_TOP = 96;
const TREE_TOP = PATTERNS_TOP + SIDE + 88;
const HEIGHT = TREE_TOP + TREE_HEIGHT + MARGIN;
const MAX_NAME = 80;

/** Each shade stands for a tenth of the density of the one before. */
const SHADES = ['#0b2f6b', '#1d5cab', '#4a90cf', '#86b8e0', '#b5d3ec'];
const SHADE_LABELS = ['over 10%', '1%', '0.1%', '0.01%', 'less'];

const short = (value: number): string => String(Number(value.toFixed(2)));

/** Characters that XML forbids are replaced, and those that it gives a meaning are escaped. */
function asText(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd').replace(/[<>&]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

function panel(x: number, y: number, heading: string, caption: string, body: string): string {
  const labels = `<text y="-26" font-size="15" font-weight="600">${heading}</text><text y="-8" fill="#555">${caption}</text>`;
  return `<g transform="translate(${x} ${y})">${labels}\n${body}</g>`;
}

/** One path for each shade, made of horizontal runs of cells. */
function drawPattern(raster: Raster): string {
  const { cells } = raster;
  const runs = SHADES.map(() => '');
  for (let row = 0; row < cells; row++) {
    const shadeAt = (column: number): number => {
      const density = raster.density(row, column);
      return density === 0 ? -1 : Math.max(0, Math.min(SHADES.length - 1, Math.floor(-Math.log10(density))));
    };
    for (let start = 0, end = 1; start < cells; start = end++) {
      const shade = shadeAt(start);
      while (end < cells && shadeAt(end) === shade) end++;
      if (shade >= 0) runs[shade] += `M${start} ${row}h${end - start}`;
    }
  }
  const paths = runs.map((run, shade) => (run ? `<path stroke="${SHADES[shade]}" d="${run}"/>` : '')).join('');
  const frame = `<rect width="${SIDE}" height="${SIDE}" fill="none" stroke="#bbb"/>`;
  return `${frame}<g transform="scale(${SIDE / Math.max(1, cells)}) translate(0 .5)" shape-rendering="crispEdges">${paths}</g>`;
}

function drawLegend(): string {
  const keys = SHADES.map((colour, k) => {
    const x = 116 + 78 * k;
    return `<rect x="${x}" y="-10" width="11" height="11" fill="${colour}"/><text x="${x + 15}">${SHADE_LABELS[k]}</text>`;
  });
  return `<g transform="translate(${MARGIN} ${PATTERNS_TOP + SIDE + 20})" fill="#555"><text>Density of a cell:</text>${keys.join('')}</g>`;
}

function drawBox({ x, y, width, height, pivots, updateRows }: Box): string {
  const [left, top, across, down] = [x * TREE_WIDTH, y * TREE_HEIGHT, width * TREE_WIDTH, height * TREE_HEIGHT];
  const percent = 100 * width * height;
  const tip = `${count(pivots)} pivots, ${count(updateRows)} update rows: ${short(percent)}% of the flops`;
  const box = `<rect x="${short(left)}" y="${short(top)}" width="${short(across)}" height="${short(down)}"><title>${tip}</title></rect>`;
  if (across < 110 || down < 15) return box;
  const label = `${count(pivots)} pivots, ${percent.toFixed(0)}%`;
  return `${box}<text x="${short(left + 5)}" y="${short(top + 12)}" font-size="11" fill="#fff" stroke="none">${label}</text>`;
}

function drawTree(symbolic: SymbolicFactor): string {
  const rest = `<rect width="${TREE_WIDTH}" height="${TREE_HEIGHT}" fill="${SHADES[4]}"/>`;
  return `${rest}<g fill="${SHADES[1]}" stroke="#fff" stroke-width=".6">${layOutTree(symbolic).map(drawBox).join('\n')}</g>`;
}

/** The pattern of A, the pattern of L and the supernodal tree, in under 1 MB whatever their size. */
export function plotAnalysis(name: string, A: SparseMatrix, symbolic: SymbolicFactor & { ordering: string }): string {
  const { n, nnzL, flops, supernodes, ordering } = symbolic;
  const title = asText(name.length > MAX_NAME ? `…${name.slice(-MAX_NAME)}` : name);
  const treeCaption = `${count(supernodes)} supernodes, ${flops.toPrecision(3)} flops. The root is on top, area is flops, and the smallest supernodes are pale.`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="12">`,
    `<title>${title}</title><rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    `<text x="${MARGIN}" y="36" font-size="19" font-weight="600">${title}</text>`,
    panel(
      MARGIN,
      PATTERNS_TOP,
      'A, as given',
      `n = ${count(n)}, ${count(A.nnz)} stored entries`,
      drawPattern(rasterOfMatrix(A)),
    ),
    panel(
      SIDE + 2 * MARGIN,
      PATTERNS_TOP,
      `L, in ${ordering} order`,
      `${count(nnzL)} entries, drawn with the zeros that supernodes add`,
      drawPattern(rasterOfFactor(symbolic)),
    ),
    drawLegend(),
    panel(MARGIN, TREE_TOP, 'Supernodal tree', treeCaption, drawTree(symbolic)),
    '</svg>',
  ].join('\n');
}
