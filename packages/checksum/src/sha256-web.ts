import { sha256 } from "@noble/hashes/sha2.js";

/** A running SHA-256. */
export interface Sha256 {
  update(bytes: Uint8Array): unknown;
  copy(): Sha256;
  digest(): Uint8Array;
}

function wrap(hash: ReturnType<typeof sha256.create>): Sha256 {
  return {
    update: (bytes) => hash.update(bytes),
    copy: () => wrap(hash.clone()),
    digest: () => hash.digest(),
  };
}

export function createSha256(): Sha256 {
  return wrap(sha256.create());
}
