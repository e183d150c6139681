import { againstHighs } from '../against-highs';
import { LP_MODELS } from '../lp-models';
import type { Suite } from '../suite';

export const ipm: Suite = {
  name: 'ipm',
  description: 'The interior-point method against that of HiGHS, on Netlib and larger problems',
  run: (options) =>
    againstHighs(options, {
      title: 'Interior-point method',
      method: 'ipm',
      timeLimit: 30,
      models: LP_MODELS,
      accuracy: 1e-6,
      target:
        "Neither runs a crossover. HiGHS has one thread. The target is a mean under HiGHS's, and half of it on the large problems.",
    }),
};
