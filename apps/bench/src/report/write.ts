import { join } from 'node:path';
import { drawChart, renderPage, type SuiteResult } from '@taskfront/measure';
import { writeLines } from '@taskfront/sparse';
import { BY_SIZE_TITLE } from '../first/definite';

/** Writes the page, and the last chart of speed by size by itself. Returns their paths. */
export async function writeReport(folder: string, results: SuiteResult[]): Promise<string[]> {
  const files = new Map([[join(folder, 'report.html'), renderPage(results)]]);
  for (const { tables, quick } of results) {
    const table = tables.find(({ title }) => title === BY_SIZE_TITLE);
    const chart = table && drawChart(table, quick ? `${table.title} (a quick run: not a measurement)` : table.title);
    if (chart) files.set(join(folder, 'speed.svg'), chart);
  }
  for (const [path, text] of files) await writeLines(path, [text]);
  return [...files.keys()];
}
