import { type DocType, type Notation, qualifiedName, Sink, type StartTag } from "@x/receiver-core";

const REFERENCES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
};

function escapeData(text: string): string {
  return text.replace(
    /[&<>"\t\n\r]/g,
    (character) => REFERENCES[character] ?? `&#${character.charCodeAt(0)};`,
  );
}

function byName(a: { name: string }, b: { name: string }): number {
  return Buffer.compare(Buffer.from(a.name), Buffer.from(b.name));
}

function notationLine({ name, publicId, systemId }: Notation): string {
  const ids = [publicId, systemId].filter((id) => id !== undefined).map((id) => `'${id}'`);
  return `<!NOTATION ${name} ${publicId === undefined ? "SYSTEM" : "PUBLIC"} ${ids.join(" ")}>\n`;
}

/** Writes the suite's "second canonical form", in which its expected outputs are given. */
export class SuiteForm extends Sink {
  text = "";
  readonly #open: StartTag[] = [];

  override docType({ name, notations = [] }: DocType): void {
    if (notations.length > 0)
      this.text += `<!DOCTYPE ${name} [\n${notations.toSorted(byName).map(notationLine).join("")}]>\n`;
  }

  override startElement(tag: StartTag): void {
    const outer = this.#open.at(-1)?.namespaces;
    const declared = outer ? tag.namespaces.declarationsSince(outer) : [...tag.namespaces];
    const attributes = [
      ...declared.map(({ prefix, uri }) => ({ name: prefix ? `xmlns:${prefix}` : "xmlns", value: uri })),
      ...tag.attributes.map(({ name, value }) => ({ name: qualifiedName(name), value })),
    ];
    const written = attributes.sort(byName).map(({ name, value }) => ` ${name}="${escapeData(value)}"`);
    this.text += `<${qualifiedName(tag.name)}${written.join("")}>`;
    this.#open.push(tag);
  }

  override endElement(): void {
    this.text += `</${qualifiedName((this.#open.pop() as StartTag).name)}>`;
  }

  override characters(text: string): void {
    this.text += escapeData(text);
  }

  override processingInstruction(target: string, data: string): void {
    this.text += `<?${target} ${data}?>`;
  }
}
