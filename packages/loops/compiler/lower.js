// Writes, as one AssemblyScript file, the functions that the source passes to `compiled` and all that they use.
// The changes are of syntax alone, but for those that keep JavaScript's arithmetic: see docs/loops.md.
// It takes only what check.js has passed.
import ts from 'typescript';
import {
  ARRAYS,
  functionOf,
  isAbstract,
  isArray,
  isAssignment,
  isLeftOutUnlessUsed,
  isOrZero,
  isOwn,
  isTopLevel,
  lineOf,
  operatorOf,
  placeOf,
  stepOf,
  withChildren,
} from './source.js';

const TYPES = { number: 'i32', real: 'f64', boolean: 'bool' };
const ROUNDINGS = { 'Math.floor': 'floor', 'Math.ceil': 'ceil', 'Math.round': 'rounded' };
const CALLS = {
  'Math.min': (a, b) => `min(${a}, ${b})`,
  'Math.max': (a, b) => `max(${a}, ${b})`,
  'Math.abs': (x) => `abs(${x})`,
  'Math.sqrt': (x) => `sqrt(f64(${x}))`,
  'Math.imul': (a, b) => `(i32(${a}) * i32(${b}))`,
  'Math.clz32': (x) => `clz(i32(${x}))`,
  'Number.isFinite': (x) => `isFinite(f64(${x}))`,
  'Number.isNaN': (x) => `isNaN(f64(${x}))`,
  real: (x) => `f64(${x})`,
};
const ATOMICS = {
  'Atomics.load': 'load',
  'Atomics.store': 'store',
  'Atomics.add': 'add',
  'Atomics.compareExchange': 'cmpxchg',
};

/** A comment that says where the text after it came from. */
const origin = (node) => `/*@${placeOf(node)}*/`;
export const originAt = (text, position) => [...text.slice(0, position).matchAll(/\/\*@(.*?)\*\//g)].at(-1)?.[1];

export class Lowering {
  imports = `import { Elements, borrow, giveBack, highWord, integersFrom, mark, powerOfTwo, realScratch, realsFrom, release, reserve, rounded, scratch, shortened } from './words';`;
  arrayBytes = 4;
  /** Each declaration that is used, with its name; and the members that are. */
  names = new Map();
  members = new Set();
  temporaries = 0;

  /** `kinds` is the checker. */
  constructor(source, kinds) {
    this.source = source;
    this.kinds = kinds;
    this.entries = new Map(source.entries.map(({ name }) => [name.text, source.declarationOf(name)]));
  }

  module() {
    const exported = [...this.entries].map(([name, node]) => `${this.use(node)} as ${name}`);
    return `import { take } from './memory';
${this.imports}
export { enter, enterAt } from './memory';
declare function dispatch(): void;
declare function stop(reason: i32, index: i32): void;
@global function __alloc(bytes: usize): usize { return take(u64(bytes)); }
export function allocate(bytes: f64): usize { return take(u64(bytes)); }
${this.declarations()}
export { ${exported.join(', ')} };`;
  }

  /** Printing finds more to print, so it repeats until it finds nothing new. */
  declarations() {
    for (let known = -1, text; ; ) {
      if (known === this.names.size + this.members.size) return text;
      known = this.names.size + this.members.size;
      text = '';
      for (const [node, name] of this.names) text += `${origin(node)}${this.declaration(node, name)}\n`;
    }
  }

  /** Notes the use of a declaration, and returns its name here. Names at the top level get a number, since files merge. */
  use(node) {
    if (isOwn(node) && isLeftOutUnlessUsed(node)) this.members.add(node);
    if (!isOwn(node) || !isTopLevel(node)) return node.name.text;
    if (!this.names.has(node)) this.names.set(node, `${node.name.text}_${this.names.size}`);
    return this.names.get(node);
  }

  declaration(node, name) {
    const { source } = this;
    if (ts.isEnumDeclaration(node))
      return `const enum ${name} { ${node.members.map((one) => `${one.name.text} = ${source.types.getConstantValue(one)}`)} }`;
    if (ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node)) {
      // A class has one base, so the fields of any further ones are copied.
      const [base, ...further] = source.basesOf(node);
      const head = `@unmanaged class ${name}${base ? ` extends ${this.use(base)}` : ''}`;
      const members = [...further.flatMap((one) => this.fieldsOf(one)), ...this.usedMembers(node)];
      return `${head} {\n${members.map((one) => origin(one) + this.member(one)).join('\n')}\n}`;
    }
    if (ts.isFunctionLike(functionOf(node))) return `function ${name}${this.callable(functionOf(node))}`;
    const value = source.valueOf(node.initializer);
    if (source.isInteger(node)) return `const ${name}: i32 = ${value};`;
    return `const ${name}: f64 = ${Object.is(value, -0) ? '-0.0' : value.toExponential(17)};`;
  }

  usedMembers({ members }) {
    return members.filter((one) => !isLeftOutUnlessUsed(one) || this.members.has(one));
  }

  member(node) {
    if (ts.isConstructorDeclaration(node)) return `constructor${this.callable(node)}`;
    const name = node.name.getText();
    if (isAbstract(node)) return `${name}(): void { ${name}(); }`;
    if (ts.isFunctionLike(node)) return `${ts.isGetAccessor(node) ? 'get ' : ''}${name}${this.callable(node)}`;
    const type = this.typeOf(node);
    if (node.initializer) return `${name}: ${type} = ${this.print(node.initializer)};`;
    // Without a value, each read of a reference would be checked, and the array at address 0 refused.
    return `${name}: ${type}${/^(i32|u64|f64|bool)$|\| null$/.test(type) ? '' : ` = changetype<${type}>(0)`};`;
  }

  /** A literal may stand for the type of a field or a parameter. */
  typeOf({ type, initializer }) {
    if (type) return this.print(type);
    return /^(true|false)$/.test(initializer.getText()) ? 'bool' : 'i32';
  }

  callable({ parameters, type, body }) {
    let opening = '';
    const list = parameters.map(({ name, type, modifiers, initializer }, k) => {
      const isPattern = ts.isObjectBindingPattern(name);
      if (isPattern) opening += `const ${this.unpack(name, `parameter${k}`)};`;
      const start = `${modifiers ? 'public ' : ''}${isPattern ? `parameter${k}` : name.text}`;
      return `${start}: ${this.typeOf({ type, initializer })}${initializer ? ` = ${this.print(initializer)}` : ''}`;
    });
    const result = type?.getText() === 'void' ? '' : 'return ';
    const statements = ts.isBlock(body) ? this.print(body).slice(1) : `${result}${this.print(body)}; }`;
    return `(${list.join(', ')})${type ? `: ${this.print(type)}` : ''} { ${opening}${statements}`;
  }

  unpack({ elements }, holder) {
    return elements.map((one) => `${one.name.text} = ${holder}.${this.use(this.source.fieldOf(one))}`).join(', ');
  }

  print = (node) => {
    const opensLine = !ts.isBlock(node) && lineOf(node) !== lineOf(node.parent);
    return (opensLine ? origin(node) : '') + (this.special(node) ?? withChildren(node, this.print));
  };

  special(node) {
    const { source, print } = this;
    const text = node.getText();
    if (ts.isTypeNode(node) && isArray(text)) return this.arrayType(text);
    if (ts.isTypeNode(node) && Object.hasOwn(TYPES, text)) return TYPES[text];
    if (text === 'Number.POSITIVE_INFINITY') return 'Infinity';
    if (ts.isIdentifier(node)) return this.use(source.declarationOf(node));
    if (ts.isElementAccessExpression(node)) return this.element(node, 'read');
    if (ts.isCallExpression(node)) return this.call(node, source.builtInOf(node.expression));
    if (ts.isBinaryExpression(node)) return this.binary(node);
    if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) return this.unary(node);
    if (ts.isNewExpression(node) && isArray(node.expression.getText())) return this.newArray(node);
    if (ts.isVariableDeclaration(node) && ts.isObjectBindingPattern(node.name)) {
      const holder = `holder${this.temporaries++}`;
      return `${holder} = ${print(node.initializer)}, ${this.unpack(node.name, holder)}`;
    }
    if (ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node))
      return `${this.use(source.fieldOf(node))}: ${print(node.initializer ?? node.name)}`;
    return undefined;
  }

  arrayType(name) {
    return `Elements<${ARRAYS[name]}>`;
  }

  newArray({ expression, arguments: [length] }) {
    return `Elements.create<${ARRAYS[expression.getText()]}>(${this.print(length)}).fill(0)`;
  }

  element({ expression, argumentExpression }, method, ...more) {
    return `${this.print(expression)}.${method}(${[this.print(argumentExpression), ...more].join(', ')})`;
  }

  /** `how` is `truncated` for `| 0`, and `integer` for a value that has no fraction. */
  integer(_node, _how, text) {
    return `i32(${text})`;
  }

  call(node, name) {
    const { arguments: given, parent } = node;
    // The first argument would give its type to the second.
    if (/^Math\.(min|max)$/.test(name) && this.kinds.known.get(node) !== this.kinds.known.get(given[0]))
      return CALLS[name](`f64(${this.print(given[0])})`, this.print(given[1]));
    if (Object.hasOwn(CALLS, name)) return CALLS[name](...given.map(this.print));
    if (name === 'integer') return this.integer(node, 'integer', this.print(given[0]));
    if (Object.hasOwn(ATOMICS, name)) {
      const address = this.element({ expression: given[0], argumentExpression: given[1] }, 'address');
      return `atomic.${ATOMICS[name]}<i32>(${[address, ...given.slice(2).map(this.print)].join(', ')})`;
    }
    if (!Object.hasOwn(ROUNDINGS, name)) return undefined;
    const rounded = `${ROUNDINGS[name]}(f64(${this.print(given[0])}))`;
    const staysReal = ts.isCallExpression(parent) && this.source.builtInOf(parent.expression) === 'real';
    return staysReal ? `(${rounded})` : this.integer(node, 'integer', rounded);
  }

  binary(node) {
    const { left, right } = node;
    const { print } = this;
    const operator = operatorOf(node);
    if (operator === '/') return `f64(${print(left)}) / f64(${print(right)})`;
    if (isOrZero(node)) return this.integer(node, 'truncated', print(left));
    // A literal takes its width from its surroundings: 64 bits among reals, and one in a condition.
    if (/^([&|^]|<<|>>>?)$/.test(operator)) return `i32(${print(left)}) ${operator} ${print(right)}`;
    if (!isAssignment(node) || !ts.isElementAccessExpression(left)) return undefined;
    if (operator === '=') return this.element(left, 'write', print(right));
    if (operator === '+=') return this.element(left, 'add', print(right));
    return this.element(
      left,
      'add',
      `-${this.kinds.known.get(left) === this.kinds.known.get(right) ? '' : 'f64'}(${print(right)})`,
    );
  }

  unary(node) {
    const { operator, operand } = node;
    if (operator === ts.SyntaxKind.PlusToken) return `i32(${this.print(operand)})`;
    if (operator === ts.SyntaxKind.TildeToken) return `~i32(${this.print(operand)})`;
    const step = stepOf(node);
    if (!step || !ts.isElementAccessExpression(operand)) return undefined;
    const changed = this.element(operand, 'add', step);
    return ts.isPrefixUnaryExpression(node) ? changed : `(${changed} - ${step})`;
  }

  /** Each entry's parameters and result, as src/values.ts describes them. Call `module` first. */
  signatures() {
    const signatureOf = ({ parameters, type }) => ({
      parameters: parameters.map((one) => this.layoutOf(one.type)),
      result: this.layoutOf(type),
    });
    return Object.fromEntries([...this.entries].map(([name, node]) => [name, signatureOf(functionOf(node))]));
  }

  layoutOf(type) {
    const text = type.getText();
    if (text === 'void' || isArray(text) || Object.hasOwn(TYPES, text)) return text;
    const declared = this.source.declarationOf(type.typeName);
    if (!ts.isInterfaceDeclaration(declared) && !isAbstract(declared)) return 'number';
    let bytes = 0;
    const fields = this.fieldsOf(declared).map(({ name, type }) => {
      const size = isArray(type.getText()) ? this.arrayBytes : ({ real: 8, boolean: 1 }[type.getText()] ?? 4);
      bytes = Math.ceil(bytes / size) * size + size;
      return [name.text, this.layoutOf(type), bytes - size];
    });
    return { bytes, fields };
  }

  fieldsOf(node) {
    const own = this.usedMembers(node).filter((member) => !ts.isFunctionLike(member));
    return [...this.source.basesOf(node).flatMap((base) => this.fieldsOf(base)), ...own];
  }
}
