import { showWarning } from '#host';

/** A warning that would repeat in a loop is given once. The list is bounded, for messages that differ each time. */
const MOST_REMEMBERED = 100;
const given = new Set<string>();

/** For a mistake that is no reason to stop. In Node.js it is a process warning named TaskfrontWarning. */
export function warn(message: string, detail?: string): void {
  if (given.has(message)) return;
  if (given.size === MOST_REMEMBERED) given.clear();
  given.add(message);
  showWarning(message, detail);
}
