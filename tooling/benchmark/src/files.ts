import { execFileSync } from "node:child_process";
import {
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";

export const ROOT: string = fileURLToPath(new URL("../../..", import.meta.url));
const CACHE = join(ROOT, ".cache", "benchmark");
export const RIVALS: string = join(ROOT, "tooling/benchmark/rivals");
const CLDR = "usr/share/unicode/cldr/common";

const SOURCES: Readonly<Record<string, readonly [debianPackage: string, path: string]>> = {
  kanjidic: ["kanjidic-xml", "usr/share/edict/kanjidic2.xml.gz"],
  gio: ["libgirepository1.0-dev", "usr/share/gir-1.0/Gio-2.0.gir"],
  gl: ["khronos-api", "usr/share/khronos-api/gl.xml"],
  mime: ["shared-mime-info", "usr/share/mime/packages/freedesktop.org.xml"],
  ru: ["unicode-cldr-core", `${CLDR}/main/ru.xml`],
};

/** Makes `path` once, under another name until it is whole. */
function cached(path: string, make: (unfinished: string) => void): string {
  if (existsSync(path)) return path;
  mkdirSync(CACHE, { recursive: true });
  make(`${path}.part`);
  renameSync(`${path}.part`, path);
  return path;
}

/** The folder of an unpacked Debian package. Nothing is installed. */
function unpacked(debianPackage: string): string {
  return cached(join(CACHE, debianPackage), (folder) => {
    const download = mkdtempSync(join(CACHE, "download-"));
    execFileSync("apt-get", ["download", debianPackage], { cwd: download, stdio: "pipe" });
    execFileSync("dpkg-deb", ["-x", join(download, readdirSync(download)[0]), folder]);
    rmSync(download, { recursive: true });
  });
}

/** Peers that only the benchmark should have to fetch or build. Bun alone is 150 MB. */
const FETCHED_PEERS = [
  "bun@1.5.0",
  "camaro@6.7.3",
  "easysax@0.4.0",
  "rapidx2j@0.6.1",
  "saxen@11.2.0",
  "txml@6.0.3",
];

/** The folder in which those are installed. */
export function peersFolder(): string {
  return cached(join(CACHE, "peers"), (folder) => {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "package.json"), "{}");
    execFileSync("npm", ["install", ...FETCHED_PEERS], { cwd: folder, stdio: "pipe" });
  });
}

export function loadPeer<Module>(name: string): Module {
  return createRequire(join(peersFolder(), "package.json"))(name);
}

/** A program that loads a file with the system's pugixml; `undefined` if that cannot be done. */
export function pugixmlProgram(): string | undefined {
  try {
    return cached(join(CACHE, "pugixml-check"), (program) => {
      execFileSync("c++", ["-O2", join(RIVALS, "check.cpp"), "-lpugixml", "-o", program], { stdio: "pipe" });
    });
  } catch {
    return undefined;
  }
}

/** The five files by name. They are copied out, since xmllint would load the DTD that lies beside ru.xml. */
export function standardFiles(): Record<string, string> {
  const entries = Object.entries(SOURCES).map(([name, [debianPackage, path]]) => [
    name,
    cached(join(CACHE, `${name}.xml`), (file) => {
      const bytes = readFileSync(join(unpacked(debianPackage), path));
      writeFileSync(file, path.endsWith(".gz") ? gunzipSync(bytes) : bytes);
    }),
  ]);
  return Object.fromEntries(entries);
}

/** Kanjidic's records repeated under one root, up to a size. */
export function largeFile(megabytes: number): string {
  return cached(join(CACHE, `records-${megabytes}.xml`), (file) => {
    const whole = readFileSync(standardFiles().kanjidic);
    const records = whole.subarray(whole.indexOf("<character>"), whole.lastIndexOf("</kanjidic2>"));
    const fd = openSync(file, "w");
    writeSync(fd, "<all>\n");
    for (let left = megabytes * 1e6; left > 0; left -= records.length) {
      const end = left < records.length ? records.indexOf("<character>", left) : -1;
      writeSync(fd, end < 0 ? records : records.subarray(0, end));
    }
    writeSync(fd, "</all>\n");
    closeSync(fd);
  });
}

/** The folder of CLDR, and every XML file in it. */
export function cldrFiles(): { folder: string; files: string[] } {
  const folder = join(unpacked(SOURCES.ru[0]), CLDR);
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) =>
    path.endsWith(".xml"),
  );
  return { folder, files: files.sort() };
}
