/** The last part of a path or an address, for messages and figures. */
export const fileNameOf = (path: string): string => path.split(/[\\/]/).at(-1) ?? path;
