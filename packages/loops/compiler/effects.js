// The two rules that follow values and calls through the whole program. Each errs on the side of a report.
import ts from 'typescript';
import { functionOf, isAbstract, isAssignment, isOwn, stepOf } from './source.js';

/** Whether an array may have come from integersFrom or realsFrom. */
function mayBeView(node, kinds, seen = new Set()) {
  const { source, given } = kinds;
  const follow = (one) => mayBeView(one, kinds, seen);
  if (ts.isParenthesizedExpression(node)) return follow(node.expression);
  if (ts.isConditionalExpression(node)) return follow(node.whenTrue) || follow(node.whenFalse);
  if (ts.isBinaryExpression(node)) return follow(node.right);
  const named = ts.isCallExpression(node) ? node.expression : node;
  if (/^(integers|reals)From$/.test(source.builtInOf(named))) return true;
  let holder = source.declarationOf(named);
  if (holder && !isOwn(holder)) return named.name?.text === 'fill' && follow(named.expression);
  if (holder && ts.isBindingElement(holder)) holder = [holder, source.fieldOf(holder)];
  return [holder].flat().some((one) => !seen.has(one) && seen.add(one) && given.get(one)?.some(follow));
}

/** Whether evaluating the node may write to an array. */
function mayWrite(node, source, seen = new Set()) {
  const follow = (one) => mayWrite(one, source, seen);
  const target = isAssignment(node) ? node.left : stepOf(node) && node.operand;
  if (target && ts.isElementAccessExpression(target)) return true;
  const declared = ts.isIdentifier(node) && source.declarationOf(node);
  if (!declared) return node.forEachChild(follow);
  if (!isOwn(declared)) return /^(fill|set|store|add|compareExchange)$/.test(node.text);
  const isRun = ts.isNewExpression(node.parent) || ts.isFunctionLike(functionOf(declared));
  return isRun && !seen.has(declared) && seen.add(declared) && (isAbstract(declared) || follow(declared));
}

export function checkEffects(kinds) {
  for (const array of kinds.measured) if (mayBeView(array, kinds)) kinds.report(array, 'view');
  // In `x[i] += y`, JavaScript reads x[i] before y, and the lowering after it.
  for (const amount of kinds.sums) if (mayWrite(amount, kinds.source)) kinds.report(amount, 'order');
}
