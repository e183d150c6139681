import { chain } from '../ldl/chain';
import { indefinite } from '../ldl/indefinite';
import { samePattern } from '../ldl/same-pattern';
import type { Suite } from '../suite';
import { targetTable } from '../targets';

export const ldl: Suite = {
  name: 'ldl',
  description: 'Indefinite matrices against MUMPS, a multibody chain, quasi-definite LDLᵀ and the selected inverse',
  async run(options) {
    const parts = [await indefinite(options), chain(options), await samePattern(options)];
    const targets = parts.flatMap((part) => part.targets);
    const notes = parts.flatMap((part) => part.notes);
    return [...parts.flatMap((part) => part.tables), targetTable('LDLᵀ: targets', targets, notes)];
  },
};
