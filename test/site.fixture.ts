// A project that is served on the loopback interface, and visited in headless Chromium.
import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { CHROMIUM, ISOLATION } from '../apps/bench/src/tiles/chromium';
import { Project } from './project.fixture';

export const LIBRARY = '/node_modules/taskfront/dist/browser';

/** A page's script, which prints what `body` returns. */
export const program = (from: string, body: string): string => `
  import * as taskfront from '${from}';
  (async () => { ${body} })().catch((error) => ({ error: error.stack })).then((value) => console.log(JSON.stringify(value)));`;

/** It lasts as long as the suite that makes it. */
export class Site {
  project!: Project;
  private readonly servers: Server[] = [];
  private browser!: Browser;
  private origin = '';
  private scriptPolicy = '';

  constructor() {
    beforeAll(async () => {
      this.project = new Project().link();
      this.origin = await this.listen();
      // So a page can collect its garbage, and no thread does so merely for being idle.
      const args = ['--js-flags=--expose-gc --no-memory-reducer'];
      this.browser = await chromium.launch({ executablePath: CHROMIUM, args });
    });
    afterAll(async () => {
      await this.browser?.close();
      for (const server of this.servers) server.close();
      this.project.remove();
    });
  }

  /** Serves the project from a new origin, and gives that. */
  async listen(): Promise<string> {
    const server = createServer((request, response) => {
      const { pathname, searchParams } = new URL(request.url ?? '', 'http://localhost');
      if (pathname === '/') {
        const headers = { ...(searchParams.has('plain') ? {} : ISOLATION), 'Content-Type': 'text/html' };
        response.writeHead(200, { ...headers, 'Content-Security-Policy': searchParams.get('policy') ?? '' });
        return response.end(
          `<link rel="icon" href="data:,"><script ${searchParams.get('type')} src="/page.js"></script>`,
        );
      }
      try {
        const body = readFileSync(this.project.path(pathname));
        response.writeHead(200, {
          ...ISOLATION,
          'Content-Type': 'text/javascript',
          'Content-Security-Policy': this.scriptPolicy,
          'Access-Control-Allow-Origin': '*',
        });
        return response.end(body);
      } catch {
        return response.writeHead(404).end();
      }
    });
    this.servers.push(server);
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  }

  /**
   * What page.js prints, and the console's errors meanwhile. The query's `policy` is the page's, and its `workerPolicy`
   * that of workers from a file. `plain` leaves out the headers of isolation.
   */
  async visit(query: Record<string, string> = {}) {
    this.scriptPolicy = query.workerPolicy ?? '';
    const page = await this.browser.newPage();
    onTestFinished(() => page.close());
    const errors: string[] = [];
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    const printed = page.waitForEvent('console', {
      predicate: (message) => message.type() === 'log',
      timeout: 280_000,
    });
    await page.goto(`${this.origin}/?${new URLSearchParams({ type: 'type=module', ...query })}`, {
      waitUntil: 'commit',
    });
    return [JSON.parse((await printed).text()), errors];
  }

  /** What `body` returns, in a page that imports the browser build as it is. */
  async run(body: string, query?: Record<string, string>) {
    this.project.write('page.js', program(`${LIBRARY}/index.js`, body));
    return (await this.visit(query))[0];
  }
}
