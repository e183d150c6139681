import { checkFields, NOT_NEGATIVE, numberRule, oneOf } from '@taskfront/errors';

export interface BasisLuOptions {
  /** A pivot is at least this share of the largest entry in its row: larger is more stable, smaller sparser. Default 0.1. */
  pivotThreshold?: number;
  /** A column is dependent when elimination leaves no more than this share of its largest entry. Default 1e-11. */
  singularTolerance?: number;
  /** Solves and updates treat entries up to this size as zero. Default 0. */
  dropTolerance?: number;
  /** Reinvert when updates have added this share to the entries of the factors. Default 0.3. */
  maxGrowth?: number;
  /** Reinvert when an update would leave a diagonal of U under this. Default 1e-6. */
  minDiagonal?: number;
  /** Reinvert after this many updates; 0 refactorizes at every replacement. Default 1000. */
  maxUpdates?: number;
  /** 'modified' (the default) moves the spike to its last nonzero, and 'plain' to the end. */
  update?: 'modified' | 'plain';
  /** Free storage beside U, as a share of its entries: less saves memory and compacts more often. Default 2. */
  spareStorage?: number;
}

const MOST_UPDATES = 100_000;

export const BASIS_RULES = {
  pivotThreshold: numberRule('above 0 and at most 1', (value) => value > 0 && value <= 1),
  singularTolerance: numberRule('at least 0 and below 1', (value) => value >= 0 && value < 1),
  dropTolerance: NOT_NEGATIVE,
  maxGrowth: NOT_NEGATIVE,
  minDiagonal: NOT_NEGATIVE,
  maxUpdates: numberRule(
    `a whole number from 0 to ${MOST_UPDATES}`,
    (value) => Number.isInteger(value) && value >= 0 && value <= MOST_UPDATES,
  ),
  update: oneOf('modified', 'plain'),
  spareStorage: numberRule('between 0 and 100', (value) => value >= 0 && value <= 100),
};

export function resolveBasisOptions(options: BasisLuOptions): Required<BasisLuOptions> {
  checkFields('The options of the LU', options, BASIS_RULES);
  return {
    pivotThreshold: options.pivotThreshold ?? 0.1,
    singularTolerance: options.singularTolerance ?? 1e-11,
    dropTolerance: options.dropTolerance ?? 0,
    maxGrowth: options.maxGrowth ?? 0.3,
    minDiagonal: options.minDiagonal ?? 1e-6,
    maxUpdates: options.maxUpdates ?? 1000,
    update: options.update ?? 'modified',
    spareStorage: options.spareStorage ?? 2,
  };
}
