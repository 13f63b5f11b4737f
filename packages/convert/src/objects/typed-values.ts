import { ReceiverOption, type StartTag } from "@x/receiver-core";
import type { Scalar } from "../record-reader.ts";

const { BOOLEAN, NILLED, NUMBER } = ReceiverOption;
const NUMERAL = /^[+-]?(?=\.?\d)(\d*)\.?(\d*)(?:[Ee][+-]?\d+)?$/;

/** What a validator says that `text` is, unless that would lose anything. */
export function typedValue(text: string, properties: number): Scalar {
  if ((properties & (BOOLEAN | NUMBER)) === 0) return text;
  const word = text.trim();
  if (properties & BOOLEAN) return /^(true|false|1|0)$/.test(word) ? word === "true" || word === "1" : text;
  const [digits, number] = [significantDigits(word), Number(word)];
  return digits !== undefined && digits === significantDigits(String(number)) ? number : word;
}

function significantDigits(numeral: string): string | undefined {
  const [, whole, fraction] = NUMERAL.exec(numeral) ?? [];
  if (whole === undefined) return undefined;
  return /[1-9](?:\d*[1-9])?/.exec(whole + fraction)?.[0] ?? "";
}

/** Whether the element is nil, and has no attribute to lose but those of `xsi`. */
export function isNull({ properties, attributes }: StartTag): boolean {
  return (
    (properties & NILLED) !== 0 &&
    attributes.every(({ name }) => name.uri === "http://www.w3.org/2001/XMLSchema-instance")
  );
}
