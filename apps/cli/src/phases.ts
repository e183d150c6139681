import { duration, type Row } from './report';

const BAR_WIDTH = 30;

/** Replaces the line of progress. Returns whether standard error is a terminal that can show one. */
export function showStatus(text: string): boolean {
  const { isTTY, columns } = process.stderr;
  if (!isTTY || process.env.TERM === 'dumb') return false;
  // A line that wraps could not be erased.
  process.stderr.write(`\r\x1b[K${text.slice(0, (columns || 80) - 1)}`);
  return true;
}

/** Times the phases of a command, and shows the current one on a terminal. */
export class Phases {
  readonly seconds: Record<string, number> = {};
  private shown = '';

  /** `work` may report the fraction that it has done. */
  async run<T>(
    name: string,
    work: (onProgress: (progress: { fraction: number }) => void) => T | Promise<T>,
  ): Promise<T> {
    this.show(name);
    const start = performance.now();
    try {
      return await work(({ fraction }) => this.show(`${name} ${bar(fraction)}`));
    } finally {
      this.seconds[name] = (performance.now() - start) / 1000;
      this.show('');
    }
  }

  /** The time of each phase, with any note on it. */
  rows(notes: Record<string, string> = {}): Row[] {
    return Object.entries(this.seconds).map(([name, seconds]) => [
      name,
      duration(seconds) + (name in notes ? `, ${notes[name]}` : ''),
    ]);
  }

  private show(text: string): void {
    if (text !== this.shown) showStatus(text);
    this.shown = text;
  }
}

function bar(fraction: number): string {
  const filled = Math.round(BAR_WIDTH * fraction);
  return `${'█'.repeat(filled).padEnd(BAR_WIDTH, '░')} ${Math.floor(100 * fraction)}%`;
}
