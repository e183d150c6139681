// Serves dist/ and one matrix on the loopback interface, and runs page.ts in headless Chromium.
import { createReadStream, existsSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import { type SparseMatrix, writeMatrix } from '@taskfront/sparse';
import { scratchFolder } from '../native-peer';
import type { PageRequest, PageResult } from './page';

export const CHROMIUM: string | undefined = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find(existsSync);

export const ISOLATION = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

export async function measureInChromium(A: SparseMatrix, request: PageRequest): Promise<PageResult> {
  const matrix = join(scratchFolder(), 'page.mtx');
  await writeMatrix(matrix, A);
  const server = createServer(({ url = '' }, response) => {
    const isScript = /^(\/browser)?\/[\w-]+\.js$/.test(url);
    const file = isScript ? new URL(`.${url}`, DIST_URL) : url === '/A.mtx' && matrix;
    response.writeHead(200, { ...ISOLATION, 'Content-Type': isScript ? 'text/javascript' : 'text/html' });
    if (file) createReadStream(file).pipe(response);
    else response.end();
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { chromium } = await import('playwright-core');
  const browser = await chromium.launch({ executablePath: CHROMIUM });
  try {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    return await page.evaluate(`import('/bench-page.js').then(({ measure }) => measure(${JSON.stringify(request)}))`);
  } finally {
    await browser.close();
    server.close();
  }
}
