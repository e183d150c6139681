/** A URL inside dist/, from which threads find their built files. scripts/build.js and vitest.config.js define it. */
declare const DIST_URL: string;
