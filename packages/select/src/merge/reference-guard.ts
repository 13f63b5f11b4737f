import { type Location, ProxyReceiver, type StartTag, XmlError } from "@x/receiver-core";

/** For content that has left its DOCTYPE behind. A reference would lose its meaning, or take on another. */
export class ReferenceGuard extends ProxyReceiver {
  override startElement(tag: StartTag): void {
    for (const { references } of tag.attributes)
      if (references?.length) this.entityReference(references[0].name, tag.location);
    this.next.startElement(tag);
  }

  override entityReference(name: string, location?: Location): void {
    throw new XmlError(
      "XML_UNEXPANDED_ENTITY",
      `the content of &${name}; is unknown, and the merged document lacks the DOCTYPE that leads to it; ` +
        "declare its text in this document's own DOCTYPE, or replace the reference",
      { location },
    );
  }
}
