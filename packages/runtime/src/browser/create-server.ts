import { type Module, Server } from '../worker/server.js';

/** A message comes back in the next turn of the event loop, where a timer would wait for milliseconds. */
function nextTurn(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

function load(module: string): Promise<Module> {
  return module === 'codelets'
    ? import('taskfront:codelets')
    : import(/* @vite-ignore */ /* webpackIgnore: true */ module);
}

export function createServer(mayBlock: boolean): Server {
  return new Server({ mayBlock, nextTurn, load });
}
