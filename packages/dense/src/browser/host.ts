export const copyBytes = undefined;
export const sameBytes = undefined;
