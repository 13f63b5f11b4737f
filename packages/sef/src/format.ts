/** The namespace of every element in an export file. */
export const SEF_NAMESPACE = "http://ns.saxonica.com/xslt/export";

/** The keys of an element's name and of its children. */
export const NAME = "N";
export const CHILDREN = "C";
/** The root's keys that are stamps, not attributes. */
export const STAMPS: readonly string[] = ["Σ", "Σ2"];
