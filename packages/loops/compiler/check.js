// Checks that the loops keep to the subset: their entries, and each declaration and statement that those reach.
// What it does not list is refused.
import ts from 'typescript';
import { checkEffects } from './effects.js';
import { Kinds } from './kinds.js';
import { ruleAgainst } from './rules.js';
import { functionOf, isAbstract, isArray, isLeftOutUnlessUsed, isTopLevel } from './source.js';

const { SyntaxKind, ModifierFlags } = ts;

/** The module's own exports. */
const RESERVED = ['allocate', 'enter', 'enterAt'];
const NEVER_MODIFIED =
  ModifierFlags.Static | ModifierFlags.Async | ModifierFlags.Ambient | ModifierFlags.Accessor | ModifierFlags.Decorator;

class Checker extends Kinds {
  declaration(node) {
    if (ts.getCombinedModifierFlags(node) & NEVER_MODIFIED || functionOf(node).asteriskToken)
      this.report(node, 'syntax');
    else if (node.name && !ts.isIdentifier(node.name)) this.report(node, 'syntax');
    else if (node.parent.flags & ts.NodeFlags.Let) this.report(node, 'constant');
    else if (functionOf(node).typeParameters) this.report(node, 'type');
    else if (ts.isEnumDeclaration(node)) this.enumeration(node);
    else if (ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node)) this.members(node);
    else if (ts.isPropertyDeclaration(node) || ts.isPropertySignature(node)) this.holder(node);
    else if (ts.isSetAccessor(node) || !ts.isFunctionLike(functionOf(node))) this.report(node, 'syntax');
    else this.callable(functionOf(node), node);
  }

  enumeration({ members }) {
    for (const member of members) {
      const value = this.source.types.getConstantValue(member);
      if ((value | 0) !== value) this.report(member, 'constant');
    }
  }

  members(node) {
    const bases = this.source.basesOf(node);
    if (ts.isClassDeclaration(node)) {
      if (node.heritageClauses) this.report(node, 'inheritance');
      for (const member of node.members) if (!isLeftOutUnlessUsed(member)) this.reached.add(member);
    } else if (bases.every((base) => base && ts.isInterfaceDeclaration(base))) {
      for (const base of bases) this.reached.add(base);
      const names = this.allMembers(node).map(({ name }) => name?.text);
      if (new Set(names).size < names.length) this.report(node, 'inheritance');
    } else this.report(node, 'inheritance');
  }

  allMembers(node) {
    return [...this.source.basesOf(node).flatMap((base) => this.allMembers(base)), ...(node.members ?? [])];
  }

  callable(node, declared) {
    const { parameters, type, body } = node;
    for (const parameter of parameters) this.holder(parameter);
    if (!type && !ts.isConstructorDeclaration(node)) this.report(node, 'type');
    this.result = { kind: type && this.ofType(type), holder: declared };
    // The one method that JavaScript supplies.
    if (!body)
      return void (node.name?.text === 'dispatch' || this.report(node, isAbstract(node) ? 'inheritance' : 'syntax'));
    return ts.isBlock(body) ? this.statement(body) : this.give(body);
  }

  give(value) {
    const { kind, holder } = this.result;
    this.flow(value, kind === 'void' ? undefined : kind, holder);
  }

  /** A variable, a parameter or a field. */
  holder(node) {
    const { name, initializer } = node;
    if (ts.isArrayBindingPattern(name)) return this.report(node, 'syntax');
    const kind = this.ofHolder(node);
    if (initializer) this.flow(initializer, kind, node);
    for (const element of name.elements ?? []) {
      if (element.dotDotDotToken) this.report(element, 'spread');
      else if (element.initializer) this.report(element, 'optional');
      else if (!ts.isIdentifier(element.name) || isArray(kind)) this.report(element, 'syntax');
      else if (kind) this.ofField(element);
    }
    return undefined;
  }

  statement = (node) => {
    switch (node.kind) {
      case SyntaxKind.Block:
      case SyntaxKind.VariableStatement:
      case SyntaxKind.EmptyStatement:
      case SyntaxKind.BreakStatement:
      case SyntaxKind.ContinueStatement:
        return void node.forEachChild(this.statement);
      case SyntaxKind.VariableDeclarationList:
        if (!/^(let|const)\b/.test(node.getText())) return this.report(node, 'syntax');
        return node.declarations.forEach(this.holder, this);
      case SyntaxKind.ExpressionStatement:
        return void this.of(node.expression);
      case SyntaxKind.ReturnStatement:
        return void (node.expression && this.give(node.expression));
      case SyntaxKind.IfStatement:
      case SyntaxKind.WhileStatement:
      case SyntaxKind.DoStatement:
      case SyntaxKind.ForStatement:
        return void node.forEachChild((child) => {
          if (child === (node.condition ?? node.expression)) this.condition(child);
          else if (ts.isExpression(child)) this.of(child);
          else this.statement(child);
        });
      case SyntaxKind.SwitchStatement:
        for (const { expression, statements } of [node, ...node.caseBlock.clauses]) {
          if (expression) this.flow(expression, 'int');
          statements?.forEach(this.statement);
        }
        return undefined;
      default:
        return this.report(node, ruleAgainst(node));
    }
  };

  /** Whether src/values.ts can carry a value of this type. Of an interface it takes the fields that are used. */
  crosses({ type, initializer }, within = []) {
    if (!type || initializer || ts.isUnionTypeNode(type)) return false;
    const kind = this.ofType(type);
    if (typeof kind !== 'object' || !(ts.isInterfaceDeclaration(kind) || isAbstract(kind))) return true;
    const fields = this.allMembers(kind).filter((one) => this.reached.has(one) && !ts.isFunctionLike(one));
    return !within.includes(kind) && fields.every((field) => this.crosses(field, [...within, kind]));
  }

  entries() {
    const named = new Map(RESERVED.map((name) => [name, null]));
    const entries = this.source.entries.flatMap((entry) => {
      const declared = ts.isShorthandPropertyAssignment(entry) && this.source.declarationOf(entry.name);
      const isFunction = declared && isTopLevel(declared) && ts.isFunctionLike(functionOf(declared));
      if (isFunction && !named.has(entry.name.text)) named.set(entry.name.text, declared);
      return isFunction && named.get(entry.name.text) === declared ? [declared] : (this.report(entry, 'entry') ?? []);
    });
    for (const entry of entries) this.reached.add(entry);
    // The set grows on the way.
    for (const node of this.reached) this.declaration(node);
    for (const entry of entries) {
      const { parameters, type } = functionOf(entry);
      if (type && ![{ type }, ...parameters].every((one) => this.crosses(one))) this.report(entry, 'entry');
      this.leaves(entry, type);
    }
  }

  /** JavaScript reads the length of each array in a result. */
  leaves(holder, type, seen = new Set()) {
    const kind = type && this.ofType(type);
    if (isArray(kind)) this.measured.push(...(this.given.get(holder) ?? []));
    if (typeof kind !== 'object' || !ts.isInterfaceDeclaration(kind) || seen.has(kind)) return;
    for (const field of this.allMembers(kind))
      if (this.reached.has(field)) this.leaves(field, field.type, seen.add(kind));
  }
}

/** Each fault is `file:line: rule: what to write instead`. `kinds` has the kind of each expression. */
export function check(source) {
  const checker = new Checker(source);
  checker.entries();
  checkEffects(checker);
  return { faults: [...checker.faults].sort(new Intl.Collator('en', { numeric: true }).compare), kinds: checker };
}
