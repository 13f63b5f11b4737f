import { CheckSumFilter } from "@x/checksum";
import { createTransformStream } from "@x/parser";
import { StringSerializer, XmlSerializer } from "@x/serializer";
import { TeeOutputter } from "@x/tee";

/** Runs in the browser and in Node alike. */
export async function streamThrough(url) {
  const copy = new StringSerializer();
  const checksum = new CheckSumFilter(copy);
  const pipeline = createTransformStream((output) => new TeeOutputter(checksum, new XmlSerializer(output)));
  const reader = (await fetch(url)).body
    .pipeThrough(pipeline)
    .pipeThrough(new TextDecoderStream())
    .getReader();
  let text = "";
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) text += next.value;
  } catch (error) {
    return { error: String(error) };
  }
  return { ...checksum.getStamps(), text, copy: copy.toString() };
}
