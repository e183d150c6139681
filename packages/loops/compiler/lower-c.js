// Writes, as one C file for the native addon, the loops that a Lowering has gathered. dense/native/loops.h has the words.
//
// An integer has 64 bits and an array is a pointer with its length, so these loops reach any memory. C leaves the order of
// operands open, so they go through temporaries wherever one of them has an effect.
import ts from 'typescript';
import { functionOf, isAbstract, isArray, isAssignment, isOrZero, isTopLevel, operatorOf, stepOf } from './source.js';

const { SyntaxKind } = ts;

const ROUNDINGS = { 'Math.floor': '__builtin_floor', 'Math.ceil': '__builtin_ceil', 'Math.round': 'rounded' };
const BY_KIND = /^Math\.(min|max|abs)$/;
const COMPARISONS = { '===': '==', '!==': '!=' };

const typeOf = (kind) =>
  isArray(kind) ? kind : ({ int: 'whole', bool: 'whole', real: 'double', void: 'void' }[kind] ?? 'void *');

function literal(value, kind) {
  if (kind === 'int') return `(whole)${value}`;
  if (Number.isNaN(value)) return '__builtin_nan("")';
  const size = Number.isFinite(value) ? Math.abs(value).toExponential(17) : '__builtin_inf()';
  return value < 0 || Object.is(value, -0) ? `(-${size})` : size;
}

/** A getter has none: the subset's only compute. */
function hasEffect(node) {
  const makes = ts.isCallExpression(node) || ts.isNewExpression(node) || ts.isObjectLiteralExpression(node);
  return makes || isAssignment(node) || Boolean(stepOf(node)) || Boolean(node.forEachChild(hasEffect));
}

export class CLowering {
  temporaries = 0;

  /** `lowering` has made its module. `kinds` is the checker. */
  constructor(lowering, kinds) {
    this.lowering = lowering;
    this.source = lowering.source;
    this.kinds = kinds;
  }

  file() {
    const declared = [...this.lowering.names.keys()];
    const records = declared.filter((node) => ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node));
    const depthOf = (node) => (node.heritageClauses ? 1 + depthOf(this.source.basesOf(node)[0]) : 0);
    const functions = [
      ...declared.filter((node) => ts.isFunctionLike(functionOf(node))).map((node) => this.callable(node)),
      ...records.filter(ts.isClassDeclaration).flatMap((node) => this.membersOf(node)),
    ];
    const entries = [...this.lowering.entries];
    return [
      '#include "loops.h"',
      ...records.sort((a, b) => depthOf(a) - depthOf(b)).map((node) => this.struct(node)),
      ...functions.map(([head]) => `static ${head};`),
      ...functions.map(([head, body]) => `static ${head} {\n${body}\n}`),
      ...entries.map(
        ([name, node]) => `static double enter_${name}(Caller *c, const double *a) { ${this.entry(node)} }`,
      ),
      `Entry *const ENTRIES[] = {enter, enter_at, allocate, ${entries.map(([name]) => `enter_${name}`).join(', ')}};`,
      'const int ENTRY_COUNT = sizeof ENTRIES / sizeof *ENTRIES;\n',
    ].join('\n');
  }

  /** An array comes and goes as the address of its pointer and length. */
  entry(node) {
    const { parameters, type } = functionOf(node);
    const given = parameters.map((one, k) => {
      const kind = this.kinds.ofHolder(one);
      if (isArray(kind)) return `*(${kind} *)(intptr_t)a[${k}]`;
      return typeof kind === 'object' ? `(void *)(intptr_t)a[${k}]` : `a[${k}]`;
    });
    const call = `${this.nameOf(node)}(${['c', ...given].join(', ')})`;
    const result = this.kinds.ofType(type);
    if (result === 'void') return `${call}; return 0;`;
    if (isArray(result))
      return `${result} found = ${call}, *box = take(c, sizeof found); *box = found; return (intptr_t)box;`;
    return `return ${typeof result === 'object' ? '(intptr_t)' : ''}${call};`;
  }

  nameOf(node) {
    return this.lowering.names.get(node) ?? `${this.nameOf(node.parent)}_${node.name.text}`;
  }

  /** Those that its own struct holds. The first base is a member, and the fields of any further ones are copied. */
  fieldsIn(node) {
    const [, ...further] = this.source.basesOf(node);
    const own = this.lowering.usedMembers(node).flatMap((member) => {
      if (ts.isConstructorDeclaration(member)) return member.parameters.filter(({ modifiers }) => modifiers);
      return ts.isFunctionLike(member) ? [] : member;
    });
    return [...further.flatMap((base) => this.lowering.fieldsOf(base)), ...own];
  }

  struct(node) {
    const [base] = this.source.basesOf(node);
    const fields = this.fieldsIn(node).map((field) => `${typeOf(this.kinds.ofHolder(field))} ${field.name.text}_;`);
    return `struct ${this.nameOf(node)} { ${base ? `struct ${this.nameOf(base)} base; ` : ''}${fields.join(' ')} };`;
  }

  /** Of the object `holder`, whose declaration is `kind`. */
  member(holder, kind, member) {
    if (ts.isGetAccessor(member)) return `${this.nameOf(member)}(c, ${holder})`;
    if (!this.fieldsIn(kind).includes(member)) return this.member(holder, this.source.basesOf(kind)[0], member);
    return `((struct ${this.nameOf(kind)} *)${holder})->${member.name.text}_`;
  }

  /** The heads and bodies of a class's functions. */
  membersOf(node) {
    const members = this.lowering.usedMembers(node);
    const methods = members.filter((one) => ts.isMethodDeclaration(one) || ts.isGetAccessor(one));
    const made = methods.map((one) =>
      isAbstract(one)
        ? [`void ${this.nameOf(one)}(Caller *c, void *this)`, 'dispatch(c, *(Float64Array *)this);']
        : this.callable(one, ['void *this']),
    );
    return isAbstract(node) ? made : [...made, ...this.constructorOf(node)];
  }

  constructorOf(node) {
    const name = this.nameOf(node);
    const { parameters = [], body } = node.members.find(ts.isConstructorDeclaration) ?? {};
    const [list, opening] = this.parameters(parameters);
    const fields = this.fieldsIn(node).flatMap((field) => {
      const value = ts.isParameter(field) ? `${field.name.text}_` : field.initializer && this.value(field.initializer);
      return value ? `${this.member('this', node, field)} = ${value};` : [];
    });
    const names = list.map((one) => `, ${one.split(/[ *]/).at(-1)}`).join('');
    const head = (part, first) => `${name}_${part}(${[...first, ...list].join(', ')})`;
    return [
      [
        `void ${head('init', ['Caller *c', 'void *this'])}`,
        [opening, ...fields, body ? this.statement(body) : ''].join('\n'),
      ],
      [
        `void *${head('new', ['Caller *c'])}`,
        `void *this = NEW(struct ${name}); ${name}_init(c, this${names}); return this;`,
      ],
    ];
  }

  /** Their list, and the statements that unpack those that are patterns. */
  parameters(parameters) {
    let opening = '';
    const list = parameters.map((one, k) => {
      const kind = this.kinds.ofHolder(one);
      if (!ts.isObjectBindingPattern(one.name)) return `${typeOf(kind)} ${one.name.text}_`;
      opening += this.unpack(one.name, `parameter${k}`, kind);
      return `void *parameter${k}`;
    });
    return [list, opening];
  }

  callable(node, first = []) {
    const { parameters, type, body } = functionOf(node);
    const [list, opening] = this.parameters(parameters);
    const result = this.kinds.ofType(type);
    const code = ts.isBlock(body) ? this.statement(body) : `${result === 'void' ? '' : 'return '}${this.value(body)};`;
    return [`${typeOf(result)} ${this.nameOf(node)}(${['Caller *c', ...first, ...list].join(', ')})`, opening + code];
  }

  unpack({ elements }, holder, kind) {
    const one = (element) =>
      `${typeOf(this.kinds.ofHolder(element))} ${element.name.text}_ = ${this.member(holder, kind, this.source.fieldOf(element))};`;
    return elements.map(one).join(' ');
  }

  variable = (node) => {
    const { name, initializer } = node;
    if (!ts.isObjectBindingPattern(name))
      return `${typeOf(this.kinds.ofHolder(node))} ${name.text}_ = ${initializer ? this.value(initializer) : '{0}'};`;
    const holder = `t${this.temporaries++}`;
    return `void *${holder} = ${this.value(initializer)}; ${this.unpack(name, holder, this.kinds.of(initializer))}`;
  };

  statement = (node) => {
    const { statement, value, condition } = this;
    const inner = (one) => `{ ${statement(one)} }`;
    switch (node.kind) {
      case SyntaxKind.Block:
        return `{\n${node.statements.map(statement).join('\n')}\n}`;
      case SyntaxKind.VariableStatement:
        return statement(node.declarationList);
      case SyntaxKind.VariableDeclarationList:
        return node.declarations.map(this.variable).join(' ');
      case SyntaxKind.ExpressionStatement:
        return `${value(node.expression)};`;
      case SyntaxKind.ReturnStatement:
        return `return ${node.expression ? value(node.expression) : ''};`;
      case SyntaxKind.IfStatement:
        return `if (${condition(node.expression)}) ${inner(node.thenStatement)}${node.elseStatement ? ` else ${inner(node.elseStatement)}` : ''}`;
      case SyntaxKind.WhileStatement:
        return `while (${condition(node.expression)}) ${inner(node.statement)}`;
      case SyntaxKind.DoStatement:
        return `do ${inner(node.statement)} while (${condition(node.expression)});`;
      case SyntaxKind.ForStatement: {
        const [test, step] = [node.condition && condition(node.condition), node.incrementor && value(node.incrementor)];
        return `{ ${node.initializer ? statement(node.initializer) : ''} for (; ${test ?? ''}; ${step ?? ''}) ${inner(node.statement)} }`;
      }
      case SyntaxKind.SwitchStatement:
        return `switch (${value(node.expression)}) {\n${node.caseBlock.clauses.map(statement).join('\n')}\n}`;
      case SyntaxKind.CaseClause:
      case SyntaxKind.DefaultClause:
        return `${node.expression ? `case ${value(node.expression)}` : 'default'}:; ${node.statements.map(statement).join('\n')}`;
      case SyntaxKind.BreakStatement:
        return 'break;';
      case SyntaxKind.ContinueStatement:
        return 'continue;';
      case SyntaxKind.EmptyStatement:
        return ';';
      default:
        return `${value(node)};`;
    }
  };

  /** NaN is false. */
  condition = (node) => {
    if (ts.isParenthesizedExpression(node)) return this.condition(node.expression);
    if (/^(&&|\|\|)$/.test(operatorOf(node)))
      return `(${this.condition(node.left)} ${operatorOf(node)} ${this.condition(node.right)})`;
    return this.kinds.of(node) === 'real' ? `__builtin_islessgreater(${this.value(node)}, 0)` : this.value(node);
  };

  /** `build` gets the nodes' values, which have been found from left to right if that may matter. */
  inOrder(nodes, build, mayMatter = nodes.length > 1 && nodes.some(hasEffect)) {
    if (!mayMatter) return build(...nodes.map(this.value));
    const names = nodes.map(() => `t${this.temporaries++}`);
    const held = nodes.map((node, k) => `${typeOf(this.kinds.of(node))} ${names[k]} = ${this.value(node)};`);
    return `({ ${held.join(' ')} ${build(...names)}; })`;
  }

  /** `build` gets a variable, an element or a field, to be read or written. */
  place(node, build, mayMatter) {
    if (ts.isParenthesizedExpression(node)) return this.place(node.expression, build, mayMatter);
    if (ts.isIdentifier(node)) return build(`${node.text}_`);
    const { expression, argumentExpression } = node;
    if (argumentExpression)
      return this.inOrder([expression, argumentExpression], (array, k) => build(`${array}.at[${k}]`), mayMatter);
    const member = this.source.declarationOf(node);
    return this.inOrder(
      [expression],
      (holder) => build(this.member(holder, this.kinds.of(expression), member)),
      mayMatter,
    );
  }

  value = (node) => {
    const { source, kinds, value } = this;
    const kind = kinds.of(node);
    switch (node.kind) {
      case SyntaxKind.TrueKeyword:
        return '1';
      case SyntaxKind.FalseKeyword:
      case SyntaxKind.NullKeyword:
        return '0';
      case SyntaxKind.ThisKeyword:
        return 'this';
      case SyntaxKind.NumericLiteral:
        return literal(Number(node.text), kind);
      case SyntaxKind.ParenthesizedExpression:
        return value(node.expression);
      case SyntaxKind.Identifier:
      case SyntaxKind.PropertyAccessExpression: {
        if (node.name?.text === 'length' && isArray(kinds.of(node.expression)))
          return `${value(node.expression)}.length`;
        if (source.builtInOf(node)) return literal(new Function(`return ${node.getText()}`)(), kind);
        const declared = source.declarationOf(node);
        if (ts.isEnumMember(declared)) return literal(source.types.getConstantValue(declared), kind);
        return isTopLevel(declared)
          ? literal(source.valueOf(declared.initializer), kind)
          : this.place(node, (place) => place);
      }
      case SyntaxKind.ElementAccessExpression:
        return `((${typeOf(kind)})${this.place(node, (place) => place)})`;
      case SyntaxKind.ConditionalExpression:
        return `(${this.condition(node.condition)} ? ${value(node.whenTrue)} : ${value(node.whenFalse)})`;
      case SyntaxKind.BinaryExpression:
        return isAssignment(node) ? this.assignment(node) : this.binary(node);
      case SyntaxKind.CallExpression:
        return this.call(node);
      case SyntaxKind.NewExpression:
        return isArray(kind) ? `zeros_${kind}(c, ${value(node.arguments[0])})` : this.construct(node, kind);
      case SyntaxKind.ObjectLiteralExpression:
        return this.object(node, kind);
      default:
        return this.unary(node);
    }
  };

  unary(node) {
    const operator = ts.tokenToString(node.operator);
    const { operand } = node;
    if (operator === '!') return `(!${this.condition(operand)})`;
    if (operator === '-' && ts.isNumericLiteral(operand) && operand.text === '0') return '(-0.0)';
    if (operator === '~') return `((whole)~(int32_t)${this.value(operand)})`;
    if (!stepOf(node)) return `(${operator}(${typeOf(this.kinds.of(node))})${this.value(operand)})`;
    const type = typeOf(this.kinds.of(node));
    const step = (place) => (ts.isPrefixUnaryExpression(node) ? operator + place : place + operator);
    return `((${type})${this.place(operand, step)})`;
  }

  operation(operator, kind, a, b) {
    if (operator === '/') return `((double)${a} / ${b})`;
    if (operator === '%') return `${kind === 'real' ? '__builtin_fmod' : 'remainder_of'}(${a}, ${b})`;
    if (operator === '<<') return `((whole)(int32_t)((uint32_t)${a} << (${b} & 31)))`;
    if (operator === '>>') return `((whole)((int32_t)${a} >> (${b} & 31)))`;
    if (operator === '>>>') return `((whole)((uint32_t)${a} >> (${b} & 31)))`;
    if (/^[&|^]$/.test(operator)) return `((whole)(int32_t)(${a} ${operator} ${b}))`;
    return `(${a} ${COMPARISONS[operator] ?? operator} ${b})`;
  }

  binary(node) {
    const { left, right } = node;
    const operator = operatorOf(node);
    if (operator === ',') return `(${this.value(left)}, ${this.value(right)})`;
    if (/^(&&|\|\|)$/.test(operator)) return this.condition(node);
    if (isOrZero(node)) return `((whole)(int32_t)(whole)${this.value(left)})`;
    return this.inOrder([left, right], (a, b) => this.operation(operator, this.kinds.of(node), a, b));
  }

  /** JavaScript finds the place, then its old value, and then the right side. */
  assignment(node) {
    const { left, right } = node;
    const operator = operatorOf(node).slice(0, -1);
    const kind = this.kinds.of(left);
    const mayMatter = hasEffect(left) || hasEffect(right);
    const assign = (place) => {
      const combine = (old, given) => `${place} = ${operator ? this.operation(operator, kind, old, given) : given}`;
      if (!mayMatter) return `(${combine(place, this.value(right))})`;
      const old = `t${this.temporaries++}`;
      const kept = operator ? `${typeOf(kind)} ${old} = ${place};` : '';
      return `({ ${kept} ${this.inOrder([right], (given) => combine(old, given), true)}; })`;
    };
    return this.place(left, assign, mayMatter);
  }

  /** With the defaults of the parameters that are left out. */
  invoke(name, first, given, { parameters = [] } = {}) {
    const nodes = [...first, ...parameters.map(({ initializer }, k) => given[k] ?? initializer)];
    return this.inOrder(nodes, (...values) => `${name}(${['c', ...values].join(', ')})`);
  }

  construct(node, kind) {
    return this.invoke(
      `${this.nameOf(kind)}_new`,
      [],
      node.arguments ?? [],
      kind.members.find(ts.isConstructorDeclaration),
    );
  }

  object({ properties }, kind) {
    const made = `t${this.temporaries++}`;
    const fill = (...values) => {
      const fields = properties.map((one, k) => `${this.member(made, kind, this.source.fieldOf(one))} = ${values[k]};`);
      return `({ void *${made} = NEW(struct ${this.nameOf(kind)}); ${fields.join(' ')} ${made}; })`;
    };
    return this.inOrder(
      properties.map((one) => one.initializer ?? one.name),
      fill,
      true,
    );
  }

  call(node) {
    const { expression: callee, arguments: given, parent } = node;
    const name = this.source.builtInOf(callee);
    if (Object.hasOwn(ROUNDINGS, name)) {
      const staysReal = ts.isCallExpression(parent) && this.source.builtInOf(parent.expression) === 'real';
      return `(${staysReal ? '' : '(whole)'}${ROUNDINGS[name]}(${this.value(given[0])}))`;
    }
    if (name) {
      const word = `${name.replace('.', '_')}${BY_KIND.test(name) ? `_${this.kinds.of(node)}` : ''}`;
      return this.inOrder([...given], (...values) => `word_${word}(${['c', ...values].join(', ')})`);
    }
    const holder = callee.expression && this.kinds.of(callee.expression);
    if (isArray(holder)) {
      const method = callee.name.text;
      const spell = (array, first, start = 0, end = -1) =>
        `${method}_${holder}(${array}, ${first}, ${start}${method === 'fill' ? `, ${end}` : ''})`;
      return this.inOrder([callee.expression, ...given], spell);
    }
    const declared = this.source.declarationOf(callee);
    return this.invoke(this.nameOf(declared), holder ? [callee.expression] : [], given, functionOf(declared));
  }
}
