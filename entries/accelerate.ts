// Lends the native addon, where there is one, to the matrices and their algebra.
import { loadedAddon } from '@taskfront/dense';
import { accelerateWith } from '@taskfront/sparse';

accelerateWith(loadedAddon);
