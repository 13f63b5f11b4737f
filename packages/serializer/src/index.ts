export type { SerializerOptions } from "./options.ts";
export { StringSerializer, XmlSerializer } from "./serializer.ts";
