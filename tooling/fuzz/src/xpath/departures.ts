/** Where libxml2 departs from XPath 1.0. Such cases are still compared between the stream and the tree. */
const DEPARTURES: Readonly<Record<string, (expression: string, xml: string) => boolean>> = {
  "From outside the root element, its preceding axis leaves out the document's first child.": (
    expression,
    xml,
  ) => expression.includes("preceding::") && /(-->|\?>)$/.test(xml),
  "From an attribute, its following axis leaves out the element's descendants.": (expression) =>
    /@.*following::/.test(expression),
};

export function departs(expression: string, xml: string): boolean {
  return Object.values(DEPARTURES).some((applies) => applies(expression, xml));
}
