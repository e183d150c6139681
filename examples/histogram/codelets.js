export function count([samples, counts]) {
  counts.fill(0);
  for (const sample of samples) counts[sample]++;
}

export function add([counts, total]) {
  for (let k = 0; k < total.length; k++) total[k] += counts[k];
}
