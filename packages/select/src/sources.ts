import { type Source, XmlError } from "@x/receiver-core";

/** One source or several. Each is run when the one before it has ended, so a generator can open files one by one. */
export type Sources = Source | Iterable<Source> | AsyncIterable<Source>;

export async function* eachOf(sources: Sources): AsyncGenerator<Source, void> {
  for await (const source of typeof sources === "function" ? [sources] : sources) {
    if (typeof source === "function") yield source;
    else
      throw new XmlError(
        "XML_BAD_CALL",
        "this takes sources, such as xmlSource(input), and not the inputs themselves",
      );
  }
}
