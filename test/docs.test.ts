import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Project, ROOT } from './project.fixture';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** A block that opens with a comment naming a module, such as "// codelets.js", is saved under that name. */
const FILE_NAME = /^\/\/ ([\w-]+\.[cm]?js)\b/;

describe.each(PAGES)('%s', (page) => {
  const text = readFileSync(join(ROOT, page), 'utf8');
  const blocks = [...text.matchAll(/^ *```(?:js|javascript)\r?\n([\s\S]*?)^ *```/gm)].map(({ 1: source, index }) => ({
    source,
    line: text.slice(0, index).split('\n').length,
    name: FILE_NAME.exec(source)?.[1] ?? 'example.js',
  }));

  test.each(blocks)('the code at line $line runs', async (block) => {
    const project = new Project().link();
    onTestFinished(() => project.remove());
    // Of blocks with one name, the nearest above wins.
    const order = [
      ...blocks.filter(({ line }) => line > block.line),
      ...blocks.filter(({ line }) => line <= block.line),
    ];
    for (const { name, source } of order) project.write(name, source);
    const { status, stderr } = await project.attempt(process.execPath, [block.name]);
    expect(status, stderr).toBe(0);
  });

  test('its links lead to files', () => {
    const prose = text.replace(/```[\s\S]*?```|`[^`\n]*`/g, '');
    const targets = [...prose.matchAll(/\]\((?!\w+:|#)([^)#\s]+)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
  });
});
