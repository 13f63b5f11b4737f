import { register } from "node:module";
import { resolve as resolvePath, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { resolve } from "import-meta-resolve";
import { fs } from "../system/fs.ts";

const CORE = "@x/receiver-core";

/** The URL of a plugin: a file, a package's folder, or a package as an import in `directory` would find it. */
export function locate(specifier: string, directory: string): string {
  const path = resolvePath(directory, specifier);
  const isPath = /^[./]/.test(specifier) || (/\.[cm]?[jt]s$/.test(specifier) && fs.existsSync(path));
  if (!isPath) return resolve(specifier, pathToFileURL(resolvePath(directory) + sep).href);
  if (!fs.statSync(path).isDirectory()) return pathToFileURL(fs.realpathSync(path)).href;
  // A package can import itself by name if it has exports.
  const {
    name,
    exports,
    main = "index.js",
  } = JSON.parse(fs.readFileSync(resolvePath(path, "package.json"), "utf8"));
  return exports
    ? resolve(name, pathToFileURL(path + sep).href)
    : pathToFileURL(resolvePath(path, main)).href;
}

/** Lets a plugin that is one loose file, with nothing installed beside it, import the command's own core. */
export function lendCore(pluginUrl: string): void {
  try {
    resolve(CORE, pluginUrl);
  } catch {
    const hook = `export const resolve = (specifier, context, next) => next(specifier, context).catch((error) => {
      if (!${JSON.stringify([CORE, `${CORE}/output`])}.includes(specifier)) throw error;
      return { url: ${JSON.stringify(import.meta.resolve("#core"))}, shortCircuit: true };
    });`;
    register(`data:text/javascript,${encodeURIComponent(hook)}`);
  }
}
