const NUMBER = /^[ \t\r\n]*-?(?:\d+(?:\.\d*)?|\.\d+)[ \t\r\n]*$/;

/** §4.4: there is no exponent and no plus sign. */
export function toNumber(text: string): number {
  return NUMBER.test(text) ? Number(text) : Number.NaN;
}

/** §4.2: the shortest digits that tell it from any other double, without an exponent. */
export function numberToText(value: number): string {
  const text = String(value);
  if (!text.includes("e")) return text;
  const [, sign, first, rest = "", power] = /^(-?)(\d)(?:\.(\d+))?e(.+)$/.exec(text) as string[];
  const exponent = Number(power);
  return exponent > 0
    ? sign + first + rest.padEnd(exponent, "0")
    : `${sign}0.${"0".repeat(-exponent - 1)}${first}${rest}`;
}
