// The lowering of the checked build. Whatever can go wrong becomes a call of assembly/checked.ts, which is told the site.
import ts from 'typescript';
import { Lowering } from './lower.js';
import { ARRAYS, isArray, isAssignment, isOrZero, operatorOf, placeOf, stepOf, userOf } from './source.js';

const ARITHMETIC = { '+': 'sum', '-': 'difference', '*': 'product', '%': 'remainder' };
const ARRAY_WORDS = /^(scratch|realScratch|reserve|borrow|integersFrom|realsFrom|shortened)$/;

export class CheckedLowering extends Lowering {
  imports = `import { giveBack, highWord, mark, powerOfTwo, release, rounded } from './words';
import * as checked$ from './checked';`;
  arrayBytes = 8;
  /** The number of each `file:line`. */
  sites = new Map();

  checked(node, name, ...given) {
    const place = placeOf(node);
    if (!this.sites.has(place)) this.sites.set(place, this.sites.size);
    return `checked$.${name}(${[this.sites.get(place), ...given].join(', ')})`;
  }

  onArray(array, name, ...given) {
    return this.checked(array, `${name}<${ARRAYS[this.kinds.known.get(array)]}>`, this.print(array), ...given);
  }

  special(node) {
    const isLength = ts.isPropertyAccessExpression(node) && isArray(this.kinds.known.get(node.expression));
    return isLength ? this.checked(node, 'lengthOf', this.print(node.expression)) : super.special(node);
  }

  arrayType() {
    return 'u64';
  }

  newArray(node) {
    return this.checked(node, `zeros<${ARRAYS[this.kinds.known.get(node)]}>`, this.print(node.arguments[0]));
  }

  element({ expression, argumentExpression }, method, ...more) {
    return this.onArray(expression, method, this.print(argumentExpression), ...more);
  }

  integer(node, how, text) {
    const isInteger = isOrZero(node) && this.kinds.known.get(node.left) === 'int';
    return isInteger ? super.integer(node, how, text) : this.checked(node, how, text);
  }

  call(node, name) {
    const { expression: callee } = node;
    const given = () => node.arguments.map(this.print);
    if (ARRAY_WORDS.test(name)) return this.checked(node, name, ...given());
    if (name === 'Math.abs' && this.kinds.known.get(node) === 'int') return this.checked(node, 'magnitude', ...given());
    const isMethod = ts.isPropertyAccessExpression(callee) && isArray(this.kinds.known.get(callee.expression));
    return isMethod ? this.onArray(callee.expression, callee.name.text, ...given()) : super.call(node, name);
  }

  /** Whether a sum is meant to wrap. Its low 32 bits are the same in a double, which those of a product need not be. */
  wraps(node) {
    const user = userOf(node);
    if (['+', '-'].includes(operatorOf(user))) return this.kinds.known.get(user) === 'int' && this.wraps(user);
    if (ts.isCallExpression(user)) return this.source.builtInOf(user.expression) === 'Math.imul';
    return isOrZero(user) || /^(<<|>>>?)$/.test(operatorOf(user));
  }

  binary(node) {
    const { left, right } = node;
    const assigns = isAssignment(node);
    const operator = assigns ? operatorOf(node).slice(0, -1) : operatorOf(node);
    const isExempt = assigns ? ts.isElementAccessExpression(left) : '+-'.includes(operator) && this.wraps(node);
    if (!Object.hasOwn(ARITHMETIC, operator) || this.kinds.known.get(node) !== 'int' || isExempt)
      return super.binary(node);
    const value = this.checked(node, ARITHMETIC[operator], this.print(left), this.print(right));
    return assigns ? `${this.print(left)} = ${value}` : value;
  }

  unary(node) {
    const { operator, operand } = node;
    const step = stepOf(node);
    if (this.kinds.known.get(node) !== 'int') return super.unary(node);
    if (operator === ts.SyntaxKind.MinusToken && !ts.isNumericLiteral(operand))
      return this.checked(node, 'difference', 0, this.print(operand));
    if (!step || ts.isElementAccessExpression(operand)) return super.unary(node);
    // As a statement, an assignment has a value only where one is asked for.
    const changed = `i32(${this.print(operand)} = ${this.checked(node, 'sum', this.print(operand), step)})`;
    return ts.isPrefixUnaryExpression(node) ? changed : `(${changed} - ${step})`;
  }
}
