import { type Module, Server } from '../worker/server.js';
import { nextTurn } from './next-turn.js';

function load(module: string): Promise<Module> {
  return module === 'codelets'
    ? import('taskfront:codelets')
    : import(/* @vite-ignore */ /* webpackIgnore: true */ module);
}

export function createServer(mayBlock: boolean): Server {
  return new Server({ mayBlock, nextTurn, load });
}
