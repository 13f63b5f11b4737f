import { existsSync } from "node:fs";
import { join } from "node:path";
import { outputOf, ROOT, scratch } from "test-helpers";
import { PACKAGES } from "../../rules/test/workspace.ts";

/** An environment without the traces of the pnpm run that started us. */
export const PLAIN_ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|cache))|pnpm_|NODE_PATH$|INIT_CWD$)/i.test(name),
  ),
);

export function tarballOf(name) {
  const { manifest } = PACKAGES.find((it) => it.name === name);
  return join(ROOT, ".cache/tarballs", `${manifest.name.slice(1).replace("/", "-")}-${manifest.version}.tgz`);
}

/** An empty project outside the checkout, after plain npm has installed these. */
export function installed(specifiers, files = {}) {
  const cwd = scratch({ "package.json": '{ "type": "module" }', ...files });
  outputOf("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", ...specifiers], {
    cwd,
    env: PLAIN_ENV,
  });
  return cwd;
}

/** A repository outside the checkout that holds the working tree as its one commit. */
export function scratchClone() {
  const cwd = scratch();
  outputOf(
    "sh",
    [
      "-c",
      'git ls-files -z --cached --others --exclude-standard | tar --null -T - -cf - | tar -xf - -C "$0"',
      cwd,
    ],
    { cwd: ROOT },
  );
  outputOf("git", ["init", "-q", "-b", "main"], { cwd });
  commitAll(cwd);
  return cwd;
}

export function commitAll(cwd) {
  outputOf(
    "sh",
    ["-c", "git add -A && git -c user.name=test -c user.email=test@example.invalid commit -qm state"],
    { cwd },
  );
}

export const tool = (name) =>
  [join(ROOT, "tooling/release/node_modules/.bin", name), join(ROOT, "node_modules/.bin", name)].find(
    (path) => existsSync(path),
  );
