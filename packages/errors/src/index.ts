export * from './error';
export * from './options';
