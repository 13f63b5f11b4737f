/** A destination that gathers what it is given. */
export function collector() {
  const chunks = [];
  return { write: (bytes) => void chunks.push(bytes), text: () => Buffer.concat(chunks).toString() };
}
