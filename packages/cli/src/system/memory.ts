/** A smaller block is not worth the call. */
const LEAST_SIZE = 16 * 1024;

let nowhere: InstanceType<typeof MessageChannel>["port1"] | undefined;

/**
 * Frees a block that nobody will read again. Copying makes so little other garbage that the collector would let tens of
 * megabytes of them pile up. Node 20 has no call for this, but drops what is transferred to a closed port.
 */
export function free(block: Uint8Array): void {
  if (block.length < LEAST_SIZE || block.length !== block.buffer.byteLength) return;
  if (nowhere === undefined) {
    nowhere = new MessageChannel().port1;
    nowhere.close();
  }
  nowhere.postMessage(undefined, [block.buffer as ArrayBuffer]);
}
