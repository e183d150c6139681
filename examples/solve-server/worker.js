// Each thread of the pool opens the factor once, and then solves with it where it lies.
import { workerData } from 'piscina';
import { loadFactor } from 'taskfront';

const factor = await loadFactor(workerData);

export default (b) => factor.solveSync(b);
