// The report: one page, with no script and nothing to fetch.

import { drawChart } from './charts';
import { QUICK_WARNING, type SuiteResult } from './results';
import type { Cell, Table } from './table';
import { formatCell, isNumeric } from './text';

const STYLE = `
  body { font: 15px/1.5 system-ui, sans-serif; color: #1d2430; background: white; max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
  h2 { margin: 3rem 0 0; border-bottom: 2px solid #2f6db5 }
  h3 { margin: 2rem 0 0.5rem; overflow-wrap: anywhere }
  nav a { margin-right: 1rem; color: #2f6db5 }
  svg { margin-bottom: 0.8rem }
  .scroll { overflow-x: auto }
  table { border-collapse: collapse; font-size: 13.5px; font-variant-numeric: tabular-nums }
  th, td { padding: 0.2rem 0.6rem; text-align: left; border-bottom: 1px solid #dde2ea }
  th { vertical-align: bottom; background: #f3f5f9 }
  .number { text-align: right }
  .met { color: #1b7237; font-weight: 600 }
  .missed { color: #b32525; font-weight: 600 }
  .note { color: #556070; font-size: 13.5px; margin: 0.3rem 0; overflow-wrap: anywhere }
  .warning { background: #fff3d1; padding: 0.4rem 0.8rem }
  summary { cursor: pointer; color: #2f6db5 }`;

const VERDICTS = new Map<Cell, string>([
  ['yes', 'met'],
  ['NO', 'missed'],
]);

const asText = (text: string): string => text.replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
const note = (text: string): string => `<p class="note">${asText(text)}</p>`;

function grid(table: Table): string {
  const numeric = table.columns.map((_, k) => isNumeric(table, k));
  const line = (tag: string, cells: Cell[]): string => {
    const spelled = cells.map((cell, k) => {
      const style = numeric[k] ? 'number' : VERDICTS.get(cell);
      return `<${tag}${style ? ` class="${style}"` : ''}>${asText(formatCell(cell))}</${tag}>`;
    });
    return `<tr>${spelled.join('')}</tr>`;
  };
  const body = table.rows.map((row) => line('td', row)).join('\n');
  return `<div class="scroll"><table><thead>${line('th', table.columns)}</thead><tbody>${body}</tbody></table></div>`;
}

/** Below its chart, a table longer than this starts folded. */
const LONGEST_OPEN = 16;

function figure(table: Table): string {
  const chart = drawChart(table) ?? '';
  const rows = table.rows.length > 0 ? grid(table) : '';
  const body =
    chart && table.rows.length > LONGEST_OPEN ? `<details><summary>Figures</summary>${rows}</details>` : rows;
  return [`<h3>${asText(table.title)}</h3>`, chart, body, ...table.notes.map(note)].join('\n');
}

function section(result: SuiteResult, index: number): string {
  const { suite, description, command, started, seconds, host, load, quick, tables } = result;
  return [
    `<h2 id="suite-${index}">${asText(suite)}</h2>`,
    `<p>${asText(description)}.</p>`,
    note(`${host}. Started ${started} at a load of ${load.toFixed(2)}; took ${Math.round(seconds)} s.`),
    `<p class="note"><code>${asText(command)}</code></p>`,
    quick ? `<p class="warning">${QUICK_WARNING}</p>` : '',
    ...tables.map(figure),
  ].join('\n');
}

export function renderPage(results: SuiteResult[]): string {
  const links = results.map(({ suite }, index) => `<a href="#suite-${index}">${asText(suite)}</a>`);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Taskfront benchmarks</title>
<style>${STYLE}</style>
</head>
<body>
<h1>Taskfront benchmarks</h1>
${results.length > 1 ? `<nav>${links.join(' ')}</nav>` : ''}
${results.map(section).join('\n')}
</body>
</html>`;
}
