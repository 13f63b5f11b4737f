import { type DocType, ReceiverOption } from "@x/receiver-core";

/** @param properties Those of `startDocument`. */
export function declarationMarkup(properties: number): string {
  const version = properties & ReceiverOption.XML_1_1 ? "1.1" : "1.0";
  return `<?xml version="${version}" encoding="UTF-8"${properties & ReceiverOption.STANDALONE ? ' standalone="yes"' : ""}?>`;
}

export function docTypeMarkup({ name, publicId, systemId, internalSubset }: DocType): string {
  let text = `<!DOCTYPE ${name}`;
  if (systemId !== undefined) {
    text += publicId === undefined ? " SYSTEM " : ` PUBLIC "${publicId}" `;
    text += systemId.includes('"') ? `'${systemId}'` : `"${systemId}"`;
  }
  return internalSubset === undefined ? `${text}>` : `${text} [${internalSubset}]>`;
}

/** Whether a reference to an entity can be well-formed after this DOCTYPE. */
export function mayDeclareEntities({ internalSubset, systemId }: DocType, isStandalone: boolean): boolean {
  return Boolean(internalSubset) || (systemId !== undefined && !isStandalone);
}

export function instructionMarkup(target: string, data: string): string {
  return data === "" ? `<?${target}?>` : `<?${target} ${data}?>`;
}
