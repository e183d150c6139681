// Infers the kind of each expression, and reports those whose two forms could differ.
//
// A kind is 'int', 'real', 'bool', 'void', 'null', the name of an array, or the declaration of a class or an interface.
// It is undefined after a fault, so that one fault has one report.
import ts from 'typescript';
import { RULES, ruleAgainst } from './rules.js';
import {
  functionOf,
  isArray,
  isAssignment,
  isOrZero,
  isOwn,
  isTopLevel,
  operatorOf,
  placeOf,
  stepOf,
  userOf,
} from './source.js';

const { SyntaxKind } = ts;

const TYPES = { number: 'int', real: 'real', boolean: 'bool', void: 'void' };
const CONSTANTS = /^(Infinity|NaN|Math\.(PI|LN2|SQRT2)|Number\.(NaN|EPSILON|MAX_VALUE|(POSI|NEGA)TIVE_INFINITY))$/;
/** The result, and then the parameters. `widest` is real if an argument is. The words declare their own. */
const BUILT_INS = {
  'Math.min': 'widest real real',
  'Math.max': 'widest real real',
  'Math.abs': 'widest real',
  'Math.sqrt': 'real real',
  'Math.floor': 'int real',
  'Math.ceil': 'int real',
  'Math.round': 'int real',
  'Math.imul': 'int int int',
  'Math.clz32': 'int int',
  'Number.isFinite': 'bool real',
  'Number.isNaN': 'bool real',
  'Atomics.load': 'int Int32Array int',
  'Atomics.store': 'void Int32Array int int',
  'Atomics.add': 'int Int32Array int int',
  'Atomics.compareExchange': 'int Int32Array int int int',
  real: 'real real',
};

const isNumeric = (kind) => kind === 'int' || kind === 'real';
const isObject = (kind) => typeof kind === 'object';
const widest = (kinds) => (kinds.includes(undefined) ? undefined : kinds.includes('real') ? 'real' : 'int');
const elementOf = (array) => (array === 'Float64Array' ? 'real' : 'int');
const isPath = (node) =>
  ts.isPropertyAccessExpression(node) ? isPath(node.expression) : ts.isIdentifier(node) || node.getText() === 'this';

export class Kinds {
  faults = new Set();
  known = new Map();
  /** The declarations that the loops use. */
  reached = new Set();
  /** For effects.js: the values that each variable, field or result is given; the arrays whose length is read; `x[i] += y`. */
  given = new Map();
  measured = [];
  sums = [];

  constructor(source) {
    this.source = source;
  }

  report(node, rule) {
    this.faults.add(`${placeOf(node)}: ${rule}: ${RULES[rule]}`);
  }

  ofType(type) {
    const text = type.getText();
    if (Object.hasOwn(TYPES, text)) return TYPES[text];
    if (isArray(text)) return text;
    if (ts.isUnionTypeNode(type) && /\b(null|undefined)\b/.test(text)) {
      const kind = type.types.length === 2 && text.endsWith('| null') && this.ofType(type.types[0]);
      return isObject(kind) ? kind : this.report(type, 'optional');
    }
    const declared = ts.isTypeReferenceNode(type) && !type.typeArguments && this.source.declarationOf(type.typeName);
    const isNamed = [ts.isEnumDeclaration, ts.isInterfaceDeclaration, ts.isClassDeclaration].some(
      (is) => declared && is(declared),
    );
    if (!isNamed || !isOwn(declared)) return this.report(type, ts.isFunctionTypeNode(type) ? 'closure' : 'type');
    this.reached.add(declared);
    return ts.isEnumDeclaration(declared) ? 'int' : declared;
  }

  /** Of the value that a declaration holds. */
  ofHolder(node) {
    const { type, initializer } = node;
    if (ts.isBindingElement(node)) return this.ofField(node);
    if (ts.isEnumMember(node)) return this.reached.add(node.parent) && 'int';
    if (isTopLevel(node)) return this.ofConstant(node);
    // An array that is set late may say so with `!`: the checked build traps on a use before that.
    if (node.questionToken || (node.exclamationToken && !isArray(type.getText()))) return this.report(node, 'optional');
    if (node.dotDotDotToken) return this.report(node, 'spread');
    if (type) return this.ofType(type);
    if (initializer && ts.isVariableDeclaration(node)) return this.of(initializer);
    if (/^(true|false)$/.test(initializer?.getText())) return 'bool';
    // The lowering takes any other for an integer.
    const kind = initializer ? this.of(initializer) : 'none';
    return kind === 'int' || !kind ? kind : this.report(node, 'type');
  }

  ofField(node) {
    const field = this.source.fieldOf(node);
    return field && isOwn(field) ? this.ofMember(node, field) : this.report(node, 'nominal');
  }

  ofMember(node, member) {
    if (ts.isMethodDeclaration(member) || ts.isMethodSignature(member)) return this.report(node, 'closure');
    if (!ts.isParameter(member) && !ts.isEnumMember(member)) this.reached.add(member);
    return this.ofHolder(member);
  }

  ofConstant(node) {
    const isNumber = node.parent.flags & ts.NodeFlags.Const && typeof this.constant(node.initializer) === 'number';
    if (!isNumber) return this.report(node, 'constant');
    return this.source.isInteger(node) ? 'int' : 'real';
  }

  constant(node) {
    try {
      return this.source.valueOf(node);
    } catch {
      return undefined;
    }
  }

  /** Checks that a value can go where that kind is wanted. */
  flow(node, wanted, holder) {
    if (holder) this.given.set(holder, [...(this.given.get(holder) ?? []), node]);
    const kind = this.of(node);
    if (!kind || !wanted || this.fits(kind, wanted)) return;
    if (kind === 'real' && wanted === 'int') this.report(node, operatorOf(node) === '/' ? 'division' : 'real-into-int');
    else this.report(node, 'nominal');
  }

  fits(kind, wanted) {
    if (kind === wanted || (kind === 'int' && wanted === 'real') || (kind === 'null' && isObject(wanted))) return true;
    return isObject(kind) && ts.isInterfaceDeclaration(kind) && this.fits(this.source.basesOf(kind)[0], wanted);
  }

  condition(node) {
    if (ts.isParenthesizedExpression(node)) this.condition(node.expression);
    else if (['&&', '||'].includes(operatorOf(node))) for (const side of [node.left, node.right]) this.condition(side);
    else if (isArray(this.of(node))) this.report(node, 'truthiness');
  }

  number(node) {
    this.flow(node, 'real');
    return isNumeric(this.of(node)) ? this.of(node) : undefined;
  }

  of(node) {
    if (!this.known.has(node)) this.known.set(node, undefined).set(node, this.infer(node));
    return this.known.get(node);
  }

  infer(node) {
    if (node.questionDotToken) return this.report(node, 'optional');
    if (CONSTANTS.test(this.source.builtInOf(node))) return 'real';
    switch (node.kind) {
      case SyntaxKind.TrueKeyword:
      case SyntaxKind.FalseKeyword:
        return 'bool';
      case SyntaxKind.NullKeyword:
        return 'null';
      case SyntaxKind.ThisKeyword:
        return ts.findAncestor(node, ts.isClassDeclaration) ?? this.report(node, 'syntax');
      case SyntaxKind.NumericLiteral:
        if (/^[\d_]*[.e]/i.test(node.getText())) return 'real';
        return Number(node.text) < 2 ** 31 ? 'int' : this.report(node, 'literal');
      case SyntaxKind.ParenthesizedExpression:
        return this.of(node.expression);
      case SyntaxKind.Identifier:
        return this.identifier(node);
      case SyntaxKind.PropertyAccessExpression:
        return this.property(node);
      case SyntaxKind.ElementAccessExpression: {
        const array = this.of(node.expression);
        if (!isArray(array)) return array && this.report(node, 'syntax');
        this.flow(node.argumentExpression, 'int');
        return elementOf(array);
      }
      case SyntaxKind.ConditionalExpression:
        return this.conditional(node);
      case SyntaxKind.PrefixUnaryExpression:
      case SyntaxKind.PostfixUnaryExpression:
        return this.unary(node);
      case SyntaxKind.BinaryExpression:
        return isAssignment(node) ? this.assignment(node) : this.binary(node, operatorOf(node));
      case SyntaxKind.CallExpression:
        return this.call(node);
      case SyntaxKind.NewExpression:
        return this.construct(node);
      case SyntaxKind.ObjectLiteralExpression:
        return this.object(node);
      default:
        return this.report(node, ruleAgainst(node));
    }
  }

  identifier(node) {
    const declared = this.source.declarationOf(node);
    if (!declared) return this.report(node, node.text === 'undefined' ? 'optional' : 'syntax');
    if (!isOwn(declared)) return this.report(node, 'built-in');
    if (ts.isFunctionLike(functionOf(declared))) return this.report(node, 'closure');
    const owner = ts.findAncestor(declared.parent, ts.isFunctionLike);
    if (!owner && !(ts.isVariableDeclaration(declared) && isTopLevel(declared))) return this.report(node, 'constant');
    return this.ofHolder(declared);
  }

  property(node) {
    if (this.source.builtInOf(node)) return this.report(node, 'built-in');
    const member = this.source.declarationOf(node);
    if (member && ts.isEnumMember(member)) return this.ofHolder(member);
    const holder = this.of(node.expression);
    if (isObject(holder) && member) return this.ofMember(node, member);
    if (!isArray(holder) || node.name.text !== 'length') return holder && this.report(node, 'built-in');
    this.measured.push(node.expression);
    return 'int';
  }

  conditional(node) {
    this.condition(node.condition);
    const [one, other] = [this.of(node.whenTrue), this.of(node.whenFalse)];
    if (!one || !other) return undefined;
    return this.fits(one, other) ? other : this.fits(other, one) ? one : this.report(node, 'nominal');
  }

  unary(node) {
    const { operator, operand } = node;
    if (operator === SyntaxKind.ExclamationToken) return this.condition(operand) ?? 'bool';
    if (operator === SyntaxKind.TildeToken) return this.flow(operand, 'int') ?? 'int';
    if (operator === SyntaxKind.PlusToken) return isNumeric(this.of(operand)) ? this.report(node, 'plus') : 'int';
    const kind = this.number(operand);
    if (!stepOf(node)) return kind;
    if (!ts.isElementAccessExpression(operand)) return isPath(operand) ? kind : this.report(node, 'order');
    // The lowering subtracts the step again, which rounds.
    const isOldReal = kind === 'real' && ts.isPostfixUnaryExpression(node) && !ts.isExpressionStatement(node.parent);
    return isOldReal ? this.report(node, 'element') : kind;
  }

  assignment(node) {
    const { left, right } = node;
    const operator = operatorOf(node).slice(0, -1);
    const kind = this.of(left);
    const isElement = ts.isElementAccessExpression(left);
    if (isElement && !['', '+', '-'].includes(operator)) return this.report(node, 'element');
    if (operator === '/' && kind === 'int') return this.report(node, 'division');
    if (['&&', '||'].includes(operator)) return this.report(node, 'syntax');
    // AssemblyScript evaluates the target twice.
    if (kind && !isElement && !isPath(left)) return this.report(node, 'order');
    if (operator) this.binary(node, operator);
    if (operator && isElement) this.sums.push(right);
    this.flow(right, kind, !isElement && this.source.declarationOf(left));
    return kind;
  }

  binary(node, operator) {
    const { left, right } = node;
    const sides = [left, right];
    if (operator === '**') return this.report(node, 'power');
    if (operator === '??') return this.report(node, 'optional');
    if (/^[-+*%]$/.test(operator)) return widest(sides.map((side) => this.number(side)));
    if (/^(\/|[<>]=?)$/.test(operator)) {
      for (const side of sides) this.number(side);
      return operator === '/' ? 'real' : 'bool';
    }
    if (isOrZero(node)) return this.number(left) && 'int';
    if (/^([&|^]|<<|>>>?)$/.test(operator)) {
      for (const side of sides) this.flow(side, 'int');
      if (operator === '>>>' && !(this.constant(right) & 31) && !isOrZero(userOf(node)))
        this.report(node, 'unsigned-shift');
      return 'int';
    }
    const kinds = sides.map((side) => this.of(side));
    if (operator === ',') return kinds[1];
    if (/^[=!]==$/.test(operator)) return kinds.some(isArray) ? this.report(node, 'identity') : 'bool';
    if (!/^(&&|\|\|)$/.test(operator)) return this.report(node, 'syntax');
    return kinds.every((kind) => !kind || kind === 'bool') ? 'bool' : this.report(node, 'truthiness');
  }

  call(node) {
    const { expression: callee, arguments: given } = node;
    if (callee.questionDotToken) return this.report(node, 'optional');
    const spread = given.find(ts.isSpreadElement);
    if (spread) return this.of(spread);
    const name = this.source.builtInOf(callee);
    if (Object.hasOwn(BUILT_INS, name)) {
      const [result, ...wanted] = BUILT_INS[name].split(' ');
      if (given.length !== wanted.length) return this.report(node, 'built-in');
      for (const [k, one] of given.entries()) this.flow(one, wanted[k]);
      return result === 'widest' ? widest(given.map((one) => this.of(one))) : result;
    }
    const declared = this.source.declarationOf(callee);
    if (name && declared?.getSourceFile().isDeclarationFile !== false) return this.report(node, 'built-in');
    if (ts.isPropertyAccessExpression(callee)) {
      const holder = this.of(callee.expression);
      if (!isObject(holder)) return holder && this.arrayMethod(node, holder);
    } else if (!ts.isIdentifier(callee)) return this.of(callee) && this.report(node, 'closure');
    const called = declared && functionOf(declared);
    if (!called || !(ts.isMethodDeclaration(called) || (isTopLevel(declared) && ts.isFunctionLike(called))))
      return this.report(node, 'closure');
    if (!name) this.reached.add(declared);
    if (name === 'shortened') this.measured.push(given[0]);
    this.pass(given, called);
    return called.type && this.ofType(called.type);
  }

  pass(given, { parameters }) {
    for (const [k, one] of given.entries())
      this.flow(one, parameters[k] && this.ofHolder(parameters[k]), parameters[k]);
  }

  arrayMethod(node, array) {
    const { expression: callee, arguments: given } = node;
    const method = callee.name.text;
    if (method !== 'fill' && method !== 'set') return this.report(node, method === 'subarray' ? method : 'built-in');
    for (const [k, one] of given.entries()) this.flow(one, k > 0 ? 'int' : method === 'set' ? array : elementOf(array));
    if (method === 'set') this.measured.push(given[0]);
    else if (given.length < 3) this.measured.push(callee.expression);
    return method === 'set' ? 'void' : array;
  }

  construct(node) {
    const { expression, arguments: given = [] } = node;
    const name = this.source.builtInOf(expression);
    if (isArray(name) && given.length === 1) return this.flow(given[0], 'int') ?? name;
    const declared = this.source.declarationOf(expression);
    if (name || !declared || !ts.isClassDeclaration(declared)) return this.report(node, 'built-in');
    this.reached.add(declared);
    this.pass(given, declared.members.find(ts.isConstructorDeclaration) ?? { parameters: [] });
    return declared;
  }

  object(node) {
    const declared = this.source.types.getContextualType(node)?.getNonNullableType().symbol?.declarations?.[0];
    if (!declared || !ts.isInterfaceDeclaration(declared)) return this.report(node, 'nominal');
    for (const one of node.properties) {
      if (!ts.isPropertyAssignment(one) && !ts.isShorthandPropertyAssignment(one)) this.report(one, ruleAgainst(one));
      else this.flow(one.initializer ?? one.name, this.ofField(one), this.source.fieldOf(one));
    }
    return declared;
  }
}
