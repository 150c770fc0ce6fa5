export const STANDARD_MODULES: ReadonlyMap<string, string> = new Map([]);
