// The rules of the subset, each with what to write instead. docs/loops.md says why.
import ts from 'typescript';

export const RULES = {
  syntax: 'write it with the statements and operators that docs/loops.md lists',
  closure: 'declare the function at the top level, call it by its name, and pass it what it needs',
  'for-of': 'count an index',
  subarray: 'use integersFrom, realsFrom or shortened, or pass an offset',
  optional: 'use -1, an empty array, a default value, or `| null` for an object',
  spread: 'name each field or argument',
  throw: 'call stop, or return a code',
  power: 'multiply, or call powerOfTwo',
  inheritance: 'hold the other object in a field; only an interface extends, and it repeats no field',
  type: 'declare it as number, real, boolean, one of the four arrays, an enum, an interface or a class',
  constant: 'at the top level, declare only functions, enums of integers, and `const` numbers made of constants',
  'real-into-int': 'declare the target as real, or use Math.floor, Math.ceil, Math.round, integer or `| 0`',
  division: 'a quotient is real, so write Math.floor(a / b) or (a / b) | 0',
  plus: 'unary + is for a boolean; use real(x) or integer(x)',
  'unsigned-shift': 'shift by a constant from 1 to 31, or write (a >>> b) | 0',
  literal: 'an integer has 32 bits, so write a real such as 4e9, or a negative mask',
  truthiness: 'compare a length or a number; as a value, && and || take booleans alone',
  identity: 'arrays cannot be compared, so pass a flag',
  'built-in': 'use the functions and constants that docs/loops.md lists, with all their arguments',
  element: 'an element takes =, +=, -=, ++ and --; write the rest, and the old value of a real, with =',
  order: 'compute the part that has a side effect first, into a const',
  nominal: 'give a value of the very type that is declared, or of an interface that extends it first',
  view: 'a view has no length, so keep its count, and give fill an end',
  entry:
    'write compiled({ name }), with a function whose name is its own and whose values are all given and never null',
};

const RULE_OF_SYNTAX = {
  closure: 'ArrowFunction FunctionExpression FunctionDeclaration FunctionType MethodSignature MethodDeclaration',
  'for-of': 'ForOfStatement ForInStatement',
  spread: 'SpreadElement SpreadAssignment',
  throw: 'ThrowStatement TryStatement',
  inheritance: 'SuperKeyword',
  optional: 'NonNullExpression',
};

/** The rule that a node breaks by being there. */
export const ruleAgainst = ({ kind }) =>
  Object.keys(RULE_OF_SYNTAX).find((rule) =>
    RULE_OF_SYNTAX[rule].split(' ').some((name) => ts.SyntaxKind[name] === kind),
  ) ?? 'syntax';
