import { denseColumnTable } from '../normal/dense-columns';
import { panelWidthTable } from '../normal/panel-widths';
import type { Suite } from '../suite';

export const normal: Suite = {
  name: 'normal',
  description: 'Normal equations of Netlib: dense columns, and the hybrid factor against a column Cholesky',
  run: async (options) => [await denseColumnTable(options), await panelWidthTable(options)],
};
