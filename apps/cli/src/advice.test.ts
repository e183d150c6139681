import { Command } from 'commander';
import { expect, test } from 'vitest';
import { inFlags } from './advice';

const command = new Command()
  .option('--sigma <x>')
  .option('--max-memory <size>')
  .option('--ordering <name>')
  .option('--out-of-core')
  .option('--decimal <mark>');

test.each([
  ['No shift. Give a sigma.', 'No shift. Give a --sigma.'],
  [
    "It is large, and maxMemory is 9. ordering: 'auto' needs less.",
    'It is large, and --max-memory is 9. --ordering auto needs less.',
  ],
  [
    "In doubt. Give the option decimal: ',' or '.' (--decimal for the command).",
    "In doubt. Give --decimal ',' or '.'.",
  ],
  ["Too large. Use backend: 'native', under Node.js. Raise maxMemory.", 'Too large. Raise --max-memory.'],
  ["It is slow. Run the doctor, or pass backend: 'wasm' to do without.", 'It is slow. Run the doctor.'],
  ["It fails. Leave out kind, or use kind: 'auto', for any matrix.", 'It fails.'],
  ['Large. With outOfCore: true, L goes to a file.', 'Large. With --out-of-core, L goes to a file.'],
  ['Full. Free some space, or pass outOfCore: { directory }.', 'Full. Free some space, or pass --scratch-dir.'],
  [
    'outOfCore: /tmp lies in memory. Pass outOfCore: { directory } on a disk.',
    '--out-of-core: /tmp lies in memory. Pass --scratch-dir on a disk.',
  ],
  [
    'a.tar: it is a saved factor, which loadFactor opens.',
    'a.tar: it is a saved factor. Unpack it, and give it to taskfront solve in place of the matrix.',
  ],
  ['It is singular. allowSingular: true gives its rank.', 'It is singular.'],
])('%j names only flags that the command has', (message, expected) => {
  expect(inFlags(message, command)).toBe(expected);
});

test.each(['Cannot read maxMemory.mtx: no file.', 'No column. The headings are "a maxMemory b", "the option x".'])(
  "%j keeps the user's words",
  (message) => expect(inFlags(message, command)).toBe(message),
);
