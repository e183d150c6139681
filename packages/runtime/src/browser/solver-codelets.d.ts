/** The module that jobs call 'codelets'. scripts/build-browser.js says which file that is. */
declare module 'taskfront:codelets';
