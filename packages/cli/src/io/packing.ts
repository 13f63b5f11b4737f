/** A format of compression. All but gzip are left to the system's program. */
export interface Packing {
  readonly program: "gzip" | "bzip2" | "xz" | "zstd";
  readonly suffix: string;
  /** Its first bytes, in hex. */
  readonly start: RegExp;
  /** The package that has the program, on Debian. */
  readonly package: string;
}

/** So many bytes tell the format. */
export const START_SIZE = 4;

const PACKINGS: readonly Packing[] = [
  { program: "gzip", suffix: ".gz", start: /^1f8b/, package: "gzip" },
  { program: "bzip2", suffix: ".bz2", start: /^425a683[1-9]/, package: "bzip2" },
  { program: "xz", suffix: ".xz", start: /^fd377a58/, package: "xz-utils" },
  // The second is a frame to skip, with which pzstd starts.
  { program: "zstd", suffix: ".zst", start: /^(28b52ffd|5.2a4d18)/, package: "zstd" },
];

export function packingOfBytes(head: Uint8Array): Packing | undefined {
  const start = Buffer.from(head.subarray(0, START_SIZE)).toString("hex");
  return PACKINGS.find((it) => it.start.test(start));
}

export function packingOfPath(path: string): Packing | undefined {
  return PACKINGS.find(({ suffix }) => path.endsWith(suffix));
}
