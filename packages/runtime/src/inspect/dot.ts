import { successorsOf, type TaskGraph } from '../graph/task-graph.js';

const quoted = (text: string): string =>
  `"${text
    .replace(/["\\]/g, '\\$&')
    .replace(/&/g, '&amp;')
    .replace(/\r\n?|\n/g, '\\n')}"`;

/** The graph in Graphviz's DOT language: a box for each task, coloured by codelet, and a dot for each join. */
export function toDot(graph: TaskGraph): string {
  const lines = ['digraph tasks {', '  node [shape=box, style=filled, colorscheme=set312];'];
  for (let node = 0; node < graph.nodes; node++) {
    const codelet = graph.codelet[node];
    const look =
      node < graph.tasks
        ? `label=${quoted(`${graph.codeletNames[codelet]} #${node}`)}, fillcolor=${(codelet % 12) + 1}`
        : 'shape=point';
    lines.push(`  t${node} [${look}];`);
    for (const next of new Set(successorsOf(graph, node))) lines.push(`  t${node} -> t${next};`);
  }
  return `${lines.join('\n')}\n}\n`;
}
