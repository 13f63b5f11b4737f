/** An exact decimal. Small integers, which are most, are numbers. */
export type Decimal = number | Digits;

interface Digits {
  readonly sign: number;
  /** Without leading zeros. */
  readonly whole: string;
  /** Without trailing zeros. */
  readonly fraction: string;
}

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?$/;
/** A double holds any integer of so many digits. */
const EXACT_DIGITS = 15;

export function parseDecimal(text: string): Decimal | undefined {
  const small = smallInteger(text);
  if (small >= 0) return small;
  const [, sign, whole, fraction = ""] = DECIMAL.exec(text) ?? [];
  if (whole === undefined || whole.length + fraction.length === 0) return undefined;
  const digits = {
    sign: sign === "-" ? -1 : 1,
    whole: whole.replace(/^0+/, ""),
    fraction: trimZeros(fraction),
  };
  if (digits.fraction !== "" || digits.whole.length > EXACT_DIGITS) return digits;
  return digits.sign * Number(digits.whole) + 0;
}

/** The value of a few plain digits, or -1. */
export function smallInteger(text: string): number {
  const { length } = text;
  if (length === 0 || length > EXACT_DIGITS) return -1;
  let value = 0;
  for (let i = 0; i < length; i++) {
    const digit = String.prototype.charCodeAt.call(text, i) - 0x30;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}

/** `/0+$/` would take quadratic time. */
export function trimZeros(fraction: string): string {
  let end = fraction.length;
  while (end > 0 && fraction[end - 1] === "0") end--;
  return fraction.slice(0, end);
}

export function digitsOf(value: Decimal): Digits {
  if (typeof value !== "number") return value;
  return { sign: Math.sign(value), whole: value === 0 ? "" : String(Math.abs(value)), fraction: "" };
}

export function compareDecimals(a: Decimal, b: Decimal): number {
  if (typeof a === "number" && typeof b === "number") return a - b;
  const [x, y] = [digitsOf(a), digitsOf(b)];
  if (x.sign !== y.sign) return x.sign - y.sign;
  const larger = x.whole.length - y.whole.length || order(x.whole, y.whole) || order(x.fraction, y.fraction);
  return x.sign * larger;
}

export function order<Value extends string | bigint | number>(a: Value, b: Value): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

export function decimalKey(value: Decimal): string {
  return typeof value === "number"
    ? String(value)
    : `${value.sign < 0 ? "-" : ""}${value.whole}.${value.fraction}`;
}
