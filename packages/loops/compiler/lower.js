// Writes, as one AssemblyScript file, the functions that the source passes to `compiled` and all that they use.
// The changes are of syntax alone, but for those that keep JavaScript's arithmetic: see docs/loops.md.
import ts from 'typescript';

const { SyntaxKind: Kind, SymbolFlags } = ts;

const ARRAYS = { Int32Array: 'i32, i32', Int16Array: 'i16, i32', Uint8Array: 'u8, i32', Float64Array: 'f64, f64' };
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
  'Atomics.load': (array, k) => `atomic.load<i32>(${array}.address(${k}))`,
  'Atomics.store': (array, k, value) => `atomic.store<i32>(${array}.address(${k}), ${value})`,
  'Atomics.add': (array, k, amount) => `atomic.add<i32>(${array}.address(${k}), ${amount})`,
  'Atomics.compareExchange': (array, k, old, value) => `atomic.cmpxchg<i32>(${array}.address(${k}), ${old}, ${value})`,
  real: (x) => `f64(${x})`,
  whole: (x) => `i32(${x})`,
};

const isTopLevel = (node) => ts.isSourceFile(ts.isVariableDeclaration(node) ? node.parent.parent.parent : node.parent);
const isOwn = (node) =>
  !/node_modules|\/loops\/src\/(words|stop)\.ts$/.test(node.getSourceFile().fileName) || node.name?.text === 'STRETCH';
const isLeftOutUnlessUsed = (node) =>
  ts.isMethodDeclaration(node) || ts.isGetAccessor(node) || ts.isPropertySignature(node);
const isAbstract = (node) => Boolean(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Abstract);
const functionOf = (node) => (ts.isVariableDeclaration(node) ? node.initializer : node);

export class Lowering {
  /** Each declaration that is used, with its name; and the members that are. */
  names = new Map();
  members = new Set();
  temporaries = 0;

  constructor(program) {
    this.checker = program.getTypeChecker();
  }

  /** Printing finds more to print, so it repeats until it finds nothing new. */
  source() {
    for (let known = -1, text; ; ) {
      if (known === this.names.size + this.members.size) return text;
      known = this.names.size + this.members.size;
      text = '';
      for (const [declaration, name] of this.names) text += `${this.declaration(declaration, name)}\n`;
    }
  }

  declarationOf(symbol) {
    const target = symbol && symbol.flags & SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
    return target?.declarations?.[0];
  }

  /** Notes the use of a symbol, and returns its name here. Names at the top level get a number, since files merge. */
  use(symbol, name) {
    const node = this.declarationOf(symbol);
    if (!node || !isOwn(node)) return name;
    if (isLeftOutUnlessUsed(node)) this.members.add(node);
    if (!isTopLevel(node)) return name;
    if (!this.names.has(node)) this.names.set(node, `${node.name.text}_${this.names.size}`);
    return this.names.get(node);
  }

  useMember(holder, name) {
    this.use(this.checker.getPropertyOfType(holder.getNonNullableType(), name), name);
  }

  declaration(node, name) {
    if (ts.isEnumDeclaration(node)) return `const enum ${name} { ${node.members.map((one) => one.getText())} }`;
    if (ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node)) {
      // A class has one base, so the fields of any further ones are copied.
      const base = node.heritageClauses ? ` extends ${this.print(node.heritageClauses[0].types[0].expression)}` : '';
      return `@unmanaged class ${name}${base} {\n${[
        ...this.basesOf(node)
          .slice(1)
          .flatMap((one) => this.fieldsOf(one)),
        ...this.usedMembers(node),
      ]
        .map((one) => this.member(one))
        .join('\n')}\n}`;
    }
    if (ts.isFunctionLike(functionOf(node))) return `function ${name}${this.callable(functionOf(node))}`;
    const value = this.constant(node.initializer);
    const type = (value | 0) === value && node.type?.getText() !== 'real' ? 'i32' : 'f64';
    return `const ${name}: ${type} = ${type === 'i32' ? value : value.toExponential(17)};`;
  }

  usedMembers({ members }) {
    return members.filter((one) => !isLeftOutUnlessUsed(one) || this.members.has(one));
  }

  constant(expression) {
    const spell = (node) => {
      const declared = ts.isIdentifier(node) && this.declarationOf(this.checker.getSymbolAtLocation(node));
      if (declared && isOwn(declared)) return `(${this.constant(declared.initializer)})`;
      return this.withChildren(node, spell);
    };
    return new Function(`return ${spell(expression)}`)();
  }

  member(node) {
    if (ts.isConstructorDeclaration(node)) return `constructor${this.callable(node)}`;
    const name = node.name.getText();
    if (isAbstract(node)) return `${name}(): void { ${name}(); }`;
    if (ts.isFunctionLike(node)) return `${ts.isGetAccessor(node) ? 'get ' : ''}${name}${this.callable(node)}`;
    const type = this.typeOf(node);
    if (node.initializer) return `${name}: ${type} = ${this.print(node.initializer)};`;
    // Without a value, each read of a reference would be checked, and the array at address 0 refused.
    return `${name}: ${type}${/^(i32|f64|bool)$|null/.test(type) ? '' : ` = changetype<${type}>(0)`};`;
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
    const statements = ts.isBlock(body) ? this.print(body).slice(1) : `return ${this.print(body)}; }`;
    return `(${list.join(', ')})${type ? `: ${this.print(type)}` : ''} { ${opening}${statements}`;
  }

  unpack(pattern, holder) {
    const fields = pattern.elements.map(({ name, propertyName = name }) => {
      this.useMember(this.checker.getTypeAtLocation(pattern), propertyName.text);
      return `${name.text} = ${holder}.${propertyName.text}`;
    });
    return fields.join(', ');
  }

  /** The node's own text, with each child's replaced. */
  withChildren(node, spell) {
    const { text } = node.getSourceFile();
    let [result, at] = ['', node.getStart()];
    node.forEachChild((child) => {
      result += text.slice(at, child.getStart()) + spell(child);
      at = child.end;
    });
    return result + text.slice(at, node.end);
  }

  print = (node) => this.special(node) ?? this.withChildren(node, this.print);

  special(node) {
    const { checker, print } = this;
    const text = node.getText();
    if (ts.isTypeNode(node) && Object.hasOwn(ARRAYS, text)) return `Elements<${ARRAYS[text]}>`;
    if (ts.isTypeNode(node) && Object.hasOwn(TYPES, text)) return TYPES[text];
    if (text === 'Number.POSITIVE_INFINITY') return 'Infinity';
    if (ts.isIdentifier(node)) return this.use(checker.getSymbolAtLocation(node), text);
    if (ts.isElementAccessExpression(node)) return this.element(node, 'read');
    if (ts.isCallExpression(node)) return this.call(node);
    if (ts.isBinaryExpression(node)) return this.binary(node);
    if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) return this.unary(node);
    if (ts.isNewExpression(node) && Object.hasOwn(ARRAYS, node.expression.getText())) {
      return `Elements.create<${ARRAYS[node.expression.getText()]}>(${print(node.arguments[0])}).fill(0)`;
    }
    if (ts.isVariableDeclaration(node) && ts.isObjectBindingPattern(node.name)) {
      const holder = `holder${this.temporaries++}`;
      return `${holder} = ${print(node.initializer)}, ${this.unpack(node.name, holder)}`;
    }
    if (ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node)) {
      this.useMember(checker.getContextualType(node.parent), node.name.text);
      return `${node.name.text}: ${node.initializer ? print(node.initializer) : node.name.text}`;
    }
    return undefined;
  }

  element({ expression, argumentExpression }, method, ...more) {
    return `${this.print(expression)}.${method}(${[this.print(argumentExpression), ...more].join(', ')})`;
  }

  call({ expression, arguments: given, parent }) {
    const name = expression.getText();
    if (Object.hasOwn(CALLS, name)) {
      if (given.length !== CALLS[name].length) throw new Error(`${name} takes ${CALLS[name].length} arguments here.`);
      return CALLS[name](...given.map(this.print));
    }
    if (!Object.hasOwn(ROUNDINGS, name)) return undefined;
    const staysReal = ts.isCallExpression(parent) && parent.expression.getText() === 'real';
    return `${staysReal ? '' : 'i32'}(${ROUNDINGS[name]}(f64(${this.print(given[0])})))`;
  }

  binary({ left, operatorToken: { kind }, right }) {
    const { print } = this;
    if (kind === Kind.SlashToken) return `f64(${print(left)}) / f64(${print(right)})`;
    if (kind === Kind.BarToken && right.getText() === '0') return `i32(${print(left)})`;
    if (kind < Kind.FirstAssignment || kind > Kind.LastAssignment || !ts.isElementAccessExpression(left))
      return undefined;
    if (kind === Kind.EqualsToken) return this.element(left, 'write', print(right));
    if (kind === Kind.PlusEqualsToken) return this.element(left, 'add', print(right));
    if (kind === Kind.MinusEqualsToken) return this.element(left, 'add', `-(${print(right)})`);
    throw new Error(`An element takes =, += and -= alone: ${left.parent.getText()}`);
  }

  unary(node) {
    const { operator, operand } = node;
    if (operator === Kind.PlusToken) return `i32(${this.print(operand)})`;
    const step = { [Kind.PlusPlusToken]: 1, [Kind.MinusMinusToken]: -1 }[operator];
    if (!step || !ts.isElementAccessExpression(operand)) return undefined;
    const changed = this.element(operand, 'add', step);
    return ts.isPrefixUnaryExpression(node) ? changed : `(${changed} - ${step})`;
  }

  /** A function's parameters and result, as src/values.ts describes them. Call `source` first. */
  signatureOf(symbol) {
    const { parameters, type } = functionOf(this.declarationOf(symbol));
    return { parameters: parameters.map((one) => this.layoutOf(one.type)), result: this.layoutOf(type) };
  }

  layoutOf(type) {
    const text = type.getText();
    if (text === 'void' || Object.hasOwn(ARRAYS, text) || Object.hasOwn(TYPES, text)) return text;
    const declared = this.declarationOf(this.checker.getSymbolAtLocation(type.typeName));
    if (!ts.isInterfaceDeclaration(declared) && !isAbstract(declared)) return 'number';
    let bytes = 0;
    const fields = this.fieldsOf(declared).map(({ name, type }) => {
      const size = { real: 8, boolean: 1 }[type.getText()] ?? 4;
      bytes = Math.ceil(bytes / size) * size + size;
      return [name.text, this.layoutOf(type), bytes - size];
    });
    return { bytes, fields };
  }

  basesOf({ heritageClauses }) {
    const types = heritageClauses?.[0].types ?? [];
    return types.map(({ expression }) => this.declarationOf(this.checker.getSymbolAtLocation(expression)));
  }

  fieldsOf(node) {
    const own = this.usedMembers(node).filter((member) => !ts.isFunctionLike(member));
    return [...this.basesOf(node).flatMap((base) => this.fieldsOf(base)), ...own];
  }
}
