import type { Suite } from '../suite';
import { analysis } from './analysis';
import { cholesky } from './cholesky';
import { experiments } from './experiments';
import { first } from './first';
import { growth } from './growth';
import { ipm } from './ipm';
import { kernels } from './kernels';
import { large } from './large';
import { ldl } from './ldl';
import { LINALG } from './linalg';
import { lu } from './lu';
import { normal } from './normal';
import { outOfCore } from './out-of-core';
import { pardiso } from './pardiso';
import { qp } from './qp';
import { reader } from './reader';
import { runtime } from './runtime';
import { saving } from './saving';
import { scaling } from './scaling';
import { simplex } from './simplex';
import { small } from './small';

export const SUITES: Suite[] = [
  first,
  cholesky,
  pardiso,
  kernels,
  scaling,
  small,
  ldl,
  experiments,
  analysis,
  runtime,
  reader,
  lu,
  growth,
  saving,
  outOfCore,
  ...LINALG,
  simplex,
  ipm,
  qp,
  normal,
  large,
];
