// Finds the plan of an analysis: among those that were made for it, or else here or on a thread.

import { callOnWorker, hasStarted, isWorthSending, keysOf, perform, type Steps } from '@taskfront/runtime';
import type { Symbolic } from '../analysis/symbolic';
import type { Tree } from '../analysis/tree';
import type { Shape } from './layout';
import { makePlan, type Plan, type PlanRequest } from './plan';
import type { Setup } from './setup';
import { couplingSize } from './sizes';

/** About the time of a plan: for each front, and for the tasks of a modest graph. */
const planMilliseconds = ({ supernodes, flops }: Tree): number => 2e-4 * supernodes + Math.sqrt(flops) / 1e4;

const CALLS = keysOf({ makePlan });

/** A user seldom alternates between more sets of options than this. */
const PLANS_KEPT = 4;
/** Factors that share an analysis share its plans, by their requests. */
const plans = new WeakMap<Tree, Map<string, Plan>>();

function requestFor({ pattern, matched, workspace }: Symbolic, shape: Shape, setup: Setup): PlanRequest {
  const [values, entries] = [pattern.rowIdx.length, (matched?.lower ?? pattern).rowIdx.length];
  setup.unprepared ??= setup.once && !hasStarted(setup.runtime);
  const { unprepared } = setup;
  return {
    ...setup.request,
    shape,
    values,
    entries,
    coupling: matched ? couplingSize(matched) : 0,
    unprepared,
    workspace,
  };
}

export function isPlanned(analysis: Symbolic, shape: Shape, setup: Setup): boolean {
  return plans.get(analysis.tree)?.has(JSON.stringify(requestFor(analysis, shape, setup))) ?? false;
}

export function* planFor(analysis: Symbolic, shape: Shape, setup: Setup): Steps<Plan> {
  const { tree } = analysis;
  const request = requestFor(analysis, shape, setup);
  const known = plans.get(tree) ?? new Map<string, Plan>();
  plans.set(tree, known);
  const { runtime } = setup;
  const plan =
    known.get(JSON.stringify(request)) ??
    (yield* perform({
      here: () => makePlan({ tree, request }),
      elsewhere:
        isWorthSending(planMilliseconds(tree), runtime) &&
        (() => callOnWorker(CALLS.makePlan, { tree, request }, { runtime })),
    }));
  known.set(JSON.stringify(request), plan);
  for (const key of [...known.keys()].slice(0, -PLANS_KEPT)) known.delete(key);
  return plan;
}
