import type { Export } from '../protocol/jobs.js';

/** A function that a thread can find too. Only its name is sent, and its type checks what is sent with it. */
export interface Key<Code> extends Export {
  code: Code;
}

/** The threads' library must export each function under its name here: see `serve`. */
export function keysOf<Table extends object>(table: Table): { [Name in keyof Table]: Key<Table[Name]> } {
  const keys = Object.entries(table).map(([name, code]) => [name, { name, code }]);
  return Object.fromEntries(keys);
}
