import type { Suite } from '../suite';
import { cholesky } from './cholesky';
import { reader } from './reader';
import { runtime } from './runtime';

export const SUITES: Suite[] = [cholesky, runtime, reader];
