import { quote } from '@taskfront/sparse';
import type { ModelBuilder } from '../model/model-builder';

const PULP_SENSE = /^\*\s*SENSE\s*:\s*(MAX|MIN)(?:IMI[ZS]E)?$/i;
const SPEAKS_OF_MAXIMIZING = /\bmax(imi[sz]\w+)?\b/i;
/** GLPK's heading has this line, and pads its label to this width. */
const GLPK_HEADING = /^\* Non-zeros: {2}\d+$/;

/** What the comments above ROWS, and the NAME line, say about the objective. */
export class Remarks {
  private sense: 'min' | 'max' | undefined;
  private mention: string | undefined;
  private isFromGlpk = false;

  read(remark: string): void {
    const stated = PULP_SENSE.exec(remark);
    if (stated) this.sense = senseOf(stated[1]);
    else if (SPEAKS_OF_MAXIMIZING.test(remark)) this.mention ??= remark;
    this.isFromGlpk ||= GLPK_HEADING.test(remark);
  }

  /** `declared` is the word of OBJSENSE, which wins. */
  settle(model: ModelBuilder, declared: 'min' | 'max' | undefined): void {
    const { sense, mention } = this;
    model.sense = declared ?? sense ?? 'min';
    if (declared) {
      if (sense && sense !== declared) model.warn('The *SENSE comment contradicts OBJSENSE, and is ignored.');
    } else if (sense === 'max') {
      model.warn('The objective is maximized, as the comment *SENSE:Maximize says. Other solvers may minimize it.');
    } else if (!sense && mention) {
      // Some writers negate the costs and leave such a note, so it cannot be obeyed.
      model.warn(`The file says ${quote(mention)}, but has no OBJSENSE. Its objective is minimized as it stands.`);
    } else if (!sense && this.isFromGlpk) {
      model.warn('The file seems to come from GLPK, which leaves the sense out of MPS. The objective is minimized.');
    }
    if (this.isFromGlpk && model.offset !== 0) {
      const reading = `The objective's constant is read as ${model.offset}, which is minus its RHS.`;
      model.warn(`${reading} The file seems to come from GLPK, which means the opposite sign.`);
    }
  }
}

export const senseOf = (word: string): 'min' | 'max' => (/^max/i.test(word) ? 'max' : 'min');
