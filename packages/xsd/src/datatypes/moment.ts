import { order, trimZeros } from "./decimal.ts";

/** A value of any of the eight date and time types, as its digits. The parts that the type lacks are absent. */
export type Moment = Readonly<
  Partial<Record<"year" | "month" | "day" | "hour" | "minute" | "second" | "fraction" | "zone", string>>
>;

const YEAR = "(?<year>-?(?!0000(?!\\d))(?:\\d{4}|[1-9]\\d{4,}))";
const MONTH = "(?<month>0[1-9]|1[0-2])";
const DAY = "(?<day>0[1-9]|[12]\\d|3[01])";
const TIME = "(?<hour>[01]\\d|2[0-4]):(?<minute>[0-5]\\d):(?<second>[0-5]\\d)(?:\\.(?<fraction>\\d+))?";
const ZONE = "(?<zone>Z|[+-](?:(?:0\\d|1[0-3]):[0-5]\\d|14:00))?";

export const MOMENT_FORMS: Readonly<Record<string, readonly [form: string, example: string]>> = {
  dateTime: [`${YEAR}-${MONTH}-${DAY}T${TIME}`, "2024-12-31T23:59:00"],
  time: [TIME, "23:59:00"],
  date: [`${YEAR}-${MONTH}-${DAY}`, "2024-12-31"],
  gYearMonth: [`${YEAR}-${MONTH}`, "2024-12"],
  gYear: [YEAR, "2024"],
  gMonthDay: [`--${MONTH}-${DAY}`, "--12-31"],
  gDay: [`---${DAY}`, "---31"],
  gMonth: [`--${MONTH}`, "--12"],
};

/** The year of a value that has none: a leap year, so that --02-29 exists. */
const ANY_YEAR = "1972";
const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
/** No time zone is further than this from UTC, in seconds. */
const WIDEST_ZONE = 14n * 3600n;

export function momentParser(form: string): (text: string) => Moment | undefined {
  let expression: RegExp | undefined;
  return (text) => {
    expression ??= new RegExp(`^${form}${ZONE}$`);
    const moment: Moment | undefined = expression.exec(text)?.groups;
    return moment && exists(moment) ? moment : undefined;
  };
}

function exists({ year = ANY_YEAR, month, day, hour, minute, second, fraction = "" }: Moment): boolean {
  if (hour === "24" && (minute !== "00" || second !== "00" || trimZeros(fraction) !== "")) return false;
  if (month === undefined || day === undefined) return true;
  if (month !== "02" || day !== "29") return Number(day) <= DAYS_IN_MONTH[Number(month) - 1];
  const lastDigits = Number(year.slice(-4));
  return lastDigits % 4 === 0 && (lastDigits % 100 !== 0 || lastDigits % 400 === 0);
}

function floorDivide(a: bigint, b: bigint): bigint {
  return a / b - (a % b < 0n ? 1n : 0n);
}

/** The days from a fixed day to the first of a month, which is counted from January of the year 0. */
export function daysBefore(months: bigint): bigint {
  // With years that start in March, the leap day comes last.
  const year = floorDivide(months - 2n, 12n);
  const month = months - 2n - year * 12n;
  const leapDays = floorDivide(year, 4n) - floorDivide(year, 100n) + floorDivide(year, 400n);
  return year * 365n + leapDays + (153n * month + 2n) / 5n;
}

/** Whole seconds on one time line, in UTC if the value has a zone. */
function secondsOf(moment: Moment): bigint {
  const { year = ANY_YEAR, month = 1, day = 1, hour = 0, minute = 0, second = 0, zone = "Z" } = moment;
  // There is no year 0.
  const days = daysBefore(BigInt(year) * 12n + BigInt(month) - 1n) + (year[0] === "-" ? 366n : 0n);
  const offset = zone === "Z" ? 0 : Number(zone.slice(0, 3)) * 60 + Number(zone[0] + zone.slice(4));
  const hours = moment.day === undefined ? Number(hour) % 24 : Number(day) * 24 - 24 + Number(hour);
  return days * 86400n + BigInt((hours * 60 + Number(minute) - offset) * 60 + Number(second));
}

/** `NaN` if only one has a zone, and the answer depends on that of the other. */
export function compareMoments(a: Moment, b: Moment): number {
  const difference = secondsOf(a) - secondsOf(b);
  const fractions = order(trimZeros(a.fraction ?? ""), trimZeros(b.fraction ?? ""));
  const against = (seconds: bigint): number => order(difference, seconds) || fractions;
  if ((a.zone === undefined) === (b.zone === undefined)) return against(0n);
  if (against(WIDEST_ZONE) > 0) return 1;
  return against(-WIDEST_ZONE) < 0 ? -1 : Number.NaN;
}

export function momentKey(moment: Moment): string {
  return `${secondsOf(moment).toString(16)}.${trimZeros(moment.fraction ?? "")}${moment.zone ? "Z" : ""}`;
}
