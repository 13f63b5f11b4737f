/** What libxml2 refuses although XML Schema allows it, by its message. */
const WRONG_REFUSALS: readonly RegExp[] = [
  // Part 2, §4.3.6: the white space of every type but strings collapses.
  /'( [^']*|[^']* )' is not a valid value of the atomic type 'xs:(date|dateTime|double|duration|gYear)'/,
  // Part 2, §3.2.7: a year has any number of digits.
  /'-?\d{10,}[^']*' is not a valid value of the atomic type 'xs:(date|dateTime|gYear)'/,
];

export function departs(refusal: string): boolean {
  return WRONG_REFUSALS.some((pattern) => pattern.test(refusal));
}
