import { againstHighs } from '../against-highs';
import type { Suite } from '../suite';

export const simplex: Suite = {
  name: 'simplex',
  description: 'The dual simplex method against that of HiGHS, on Netlib and larger problems',
  run: (options) =>
    againstHighs(options, {
      title: 'Simplex method',
      method: 'simplex',
      timeLimit: 15,
      accuracy: 1e-7,
      target: "The target is at most HiGHS's mean, over both sets.",
    }),
};
