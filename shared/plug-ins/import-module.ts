import { pathToFileURL } from 'node:url';
import { codeOf, InputError } from '../errors.ts';

type Module = { readonly default?: { readonly default?: unknown } };

/** The default export of a JavaScript or TypeScript file. */
export async function importDefault(path: string): Promise<unknown> {
  const module = await importModule(path);
  // A module compiled to CommonJS has its default export one level down.
  return module.default?.default ?? module.default;
}

async function importModule(path: string): Promise<Module> {
  const url = pathToFileURL(path).href;
  try {
    return await import(url);
  } catch (error) {
    const isUnreadable = /^ERR_(UNKNOWN_FILE_EXTENSION|UNSUPPORTED_.*TYPE)/.test(codeOf(error) ?? '');
    if (!isUnreadable || !/\.[cm]?ts$/.test(path)) throw error;
  }
  const tsx = await import('tsx/esm/api').catch(() => {
    throw new InputError(
      `Node ${process.versions.node} cannot read TypeScript. Install tsx beside mixfleet, use Node 22.18 or later, or compile the file to JavaScript.`,
    );
  });
  return tsx.tsImport(url, { parentURL: import.meta.url, tsconfig: false });
}
