// `npm start`: the taskfront command, which solves a generated problem when given nothing else to do.
// npm runs scripts in the project's folder, but the user's paths start from where they stand.
process.chdir(process.env.INIT_CWD ?? '.');
if (process.argv.length === 2) process.argv.push('solve', '--grid', '40x40x40');
await import('../dist/cli.js');
