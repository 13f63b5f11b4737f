import { order, trimZeros } from "./decimal.ts";
import { daysBefore } from "./moment.ts";

/** The parts as they were written: sign, years, months, days, hours, minutes, seconds and their fraction. */
export type Duration = readonly (string | undefined)[];

const DURATION =
  /^(-?)P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(?=\.?\d)(\d+)?(?:\.(\d+))?S)?)?$/;

/** The months that the specification adds durations to, to order them: 1696-09, 1697-02, 1903-03 and 1903-07. */
const STARTS = [20360n, 20365n, 22838n, 22842n];

export function parseDuration(text: string): Duration | undefined {
  return DURATION.exec(text)?.slice(1);
}

function amountsOf(duration: Duration): { sign: bigint; months: bigint; seconds: bigint; fraction: string } {
  const [years, months, days, hours, minutes, seconds] = duration
    .slice(1, 7)
    .map((part) => BigInt(part ?? 0));
  const sign = duration[0] === "-" ? -1n : 1n;
  return {
    sign,
    months: sign * (years * 12n + months),
    seconds: sign * (((days * 24n + hours) * 60n + minutes) * 60n + seconds),
    fraction: trimZeros(duration[7] ?? ""),
  };
}

/** `NaN` if the answer depends on the lengths of months. */
export function compareDurations(a: Duration, b: Duration): number {
  const [x, y] = [amountsOf(a), amountsOf(b)];
  const scale = Math.max(x.fraction.length, y.fraction.length);
  const end = ({ sign, months, seconds, fraction }: typeof x, start: bigint): bigint =>
    (daysBefore(start + months) * 86400n + seconds) * 10n ** BigInt(scale) +
    sign * BigInt(fraction.padEnd(scale, "0"));
  const [first, ...others] = STARTS.map((start) => order(end(x, start), end(y, start)));
  return others.every((other) => other === first) ? first : Number.NaN;
}

export function durationKey(duration: Duration): string {
  const { sign, months, seconds, fraction } = amountsOf(duration);
  return `${months.toString(16)} ${seconds.toString(16)} ${fraction && `${sign}.${fraction}`}`;
}
