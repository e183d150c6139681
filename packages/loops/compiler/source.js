// What the checker and the lowerings ask of TypeScript's syntax tree.
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

/** How each array's elements are stored, and how they are read. */
export const ARRAYS = {
  Int32Array: 'i32, i32',
  Int16Array: 'i16, i32',
  Uint8Array: 'u8, i32',
  Float64Array: 'f64, f64',
};

export const isArray = (name) => typeof name === 'string' && Object.hasOwn(ARRAYS, name);
export const isTopLevel = (node) =>
  ts.isSourceFile(ts.isVariableDeclaration(node) ? node.parent.parent.parent : node.parent);
/** Whether it is lowered. The language's own declarations and the subset's words have twins in assembly/. */
export const isOwn = (node) =>
  !/node_modules|\/loops\/src\/(words|stop)\.ts$/.test(node.getSourceFile().fileName) || node.name?.text === 'STRETCH';
export const isLeftOutUnlessUsed = (node) =>
  ts.isMethodDeclaration(node) || ts.isGetAccessor(node) || ts.isPropertySignature(node);
export const isAbstract = (node) => Boolean(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Abstract);
export const functionOf = (node) => (ts.isVariableDeclaration(node) ? node.initializer : node);
export const isAssignment = (node) =>
  ts.isBinaryExpression(node) &&
  node.operatorToken.kind >= ts.SyntaxKind.FirstAssignment &&
  node.operatorToken.kind <= ts.SyntaxKind.LastAssignment;
/** 1 for ++, -1 for --. */
export const stepOf = ({ operator }) => ({ '++': 1, '--': -1 })[ts.tokenToString(operator)];
export const operatorOf = (node) => (ts.isBinaryExpression(node) ? node.operatorToken.getText() : undefined);
export const isOrZero = (node) => operatorOf(node) === '|' && node.right.getText() === '0';
/** What takes the node's value, past any parentheses. */
export const userOf = ({ parent }) => (ts.isParenthesizedExpression(parent) ? userOf(parent) : parent);
export const lineOf = (node) => node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line + 1;
export const placeOf = (node) =>
  `${relative(ROOT, node.getSourceFile().fileName).replaceAll('\\', '/')}:${lineOf(node)}`;

/** The node's own text, with each child's replaced. */
export function withChildren(node, spell) {
  const { text } = node.getSourceFile();
  let [result, at] = ['', node.getStart()];
  node.forEachChild((child) => {
    result += text.slice(at, child.getStart()) + spell(child);
    at = child.end;
  });
  return result + text.slice(at, node.end);
}

export class Source {
  /** The properties of each `compiled({ … })` in the files. */
  entries = [];

  constructor(files) {
    const { config } = ts.readConfigFile(`${ROOT}/tsconfig.base.json`, ts.sys.readFile);
    const { options } = ts.parseJsonConfigFileContent({ ...config, files }, ts.sys, ROOT);
    const program = ts.createProgram(files, { ...options, lib: ['lib.es2022.d.ts'], types: [] });
    this.types = program.getTypeChecker();
    const find = (node) => {
      if (!ts.isCallExpression(node) || node.expression.getText() !== 'compiled') node.forEachChild(find);
      else this.entries.push(...node.arguments[0].properties);
    };
    for (const file of files) find(program.getSourceFile(file));
  }

  /** Of a name, or of the member that `a.b` names. In `{ a }` the name stands for the value. */
  declarationOf(node) {
    const { types } = this;
    const symbol = ts.isShorthandPropertyAssignment(node.parent)
      ? types.getShorthandAssignmentValueSymbol(node.parent)
      : types.getSymbolAtLocation(node);
    return (symbol && symbol.flags & ts.SymbolFlags.Alias ? types.getAliasedSymbol(symbol) : symbol)?.declarations?.[0];
  }

  /** The field that a property of an object literal sets, or that an element of a pattern reads. */
  fieldOf({ parent, name, propertyName = name }) {
    const { types } = this;
    const type = ts.isObjectBindingPattern(parent) ? types.getTypeAtLocation(parent) : types.getContextualType(parent);
    return type && types.getPropertyOfType(type.getNonNullableType(), propertyName.text)?.declarations?.[0];
  }

  basesOf({ heritageClauses }) {
    return (heritageClauses?.[0].types ?? []).map(({ expression }) => this.declarationOf(expression));
  }

  /** The name of a word or of a built-in, such as `scratch` or `Math.min`. */
  builtInOf(node) {
    const isMember = ts.isPropertyAccessExpression(node);
    const first = isMember ? node.expression : node;
    const declared = ts.isIdentifier(first) && this.declarationOf(first);
    if (!declared || isOwn(declared)) return undefined;
    return isMember ? `${declared.name.text}.${node.name.text}` : declared.name.text;
  }

  /** The value of a constant expression. It throws for any other. */
  valueOf(expression) {
    const spell = (node) => {
      const declared = (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node)) && this.declarationOf(node);
      if (!declared || !isOwn(declared)) return withChildren(node, spell);
      if (ts.isEnumMember(declared)) return `(${this.types.getConstantValue(declared)})`;
      if (!ts.isVariableDeclaration(declared) || !(declared.parent.flags & ts.NodeFlags.Const))
        throw new Error(`${node.getText()} is not a constant.`);
      return `(${this.valueOf(declared.initializer)})`;
    };
    return new Function(`return ${spell(expression)}`)();
  }

  /** A constant at the top level is an integer if it can be, however it is spelt. */
  isInteger({ type, initializer }) {
    const value = this.valueOf(initializer);
    return Object.is(value | 0, value) && type?.getText() !== 'real';
  }
}
