import { register } from "node:module";
import { sep } from "node:path";
import { pathToFileURL } from "node:url";
import { resolve } from "import-meta-resolve";
import { fs } from "../system/fs.ts";
import { inFolder, realPlace } from "../system/paths.ts";

const CORE = "@x/receiver-core";

/** The URL of a plugin: a file, a package's folder, or a package as an import in `directory` would find it. */
export function locate(specifier: string, directory: string): string {
  const path = inFolder(directory, specifier);
  const isPath = /^[./]/.test(specifier) || (/\.[cm]?[jt]s$/.test(specifier) && fs.existsSync(path));
  if (!isPath) return resolve(specifier, urlOf(directory, sep));
  if (!fs.statSync(path).isDirectory()) return urlOf(path);
  // A package can import itself by name if it has exports.
  const {
    name,
    exports,
    main = "index.js",
  } = JSON.parse(fs.readFileSync(inFolder(path, "package.json"), "utf8"));
  return exports ? resolve(name, urlOf(path, sep)) : urlOf(inFolder(path, main));
}

function urlOf(path: string, ending = ""): string {
  return pathToFileURL(realPlace(path) + ending).href;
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
