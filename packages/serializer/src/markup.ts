import type { DocType } from "@x/receiver-core";

export function declarationMarkup(isStandalone: boolean): string {
  return `<?xml version="1.0" encoding="UTF-8"${isStandalone ? ' standalone="yes"' : ""}?>`;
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
