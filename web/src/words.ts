// Values as people read and type them.

/** An enum's value in words: DATA_STUCK_LOW is "Data stuck low". */
export function nameOf(values: Record<number, string>, value: number): string {
  return sentence((values[value] ?? String(value)).toLowerCase());
}

/** An identifier of the API in words: refresh_rate is "Refresh rate". */
export function sentence(identifier: string): string {
  const words = identifier
    .replace(/_(hz|v|c|ms|s|px|percent)$/, "") // the unit is shown with the value
    .replace(/[_-]/g, " ")
    .replace(/\b(i2c|otp|vcom|busy|dsi|id|rgb\d*)\b/g, (word) => word.toUpperCase());
  return (words.charAt(0).toUpperCase() + words.slice(1)).replace(" steinberg", "–Steinberg");
}

/** Each value of an enum but the unspecified one, with its name. */
export function choicesOf<T extends number>(values: Record<number, string>): [T, string][] {
  const numbers = Object.keys(values).map(Number);
  return numbers.filter((value) => value > 0).map((value) => [value as T, nameOf(values, value)]);
}

export const hexNumber = (value: number, digits = 2) =>
  value.toString(16).toUpperCase().padStart(digits, "0");

export const hex = (bytes: Uint8Array) => Array.from(bytes, (byte) => hexNumber(byte)).join(" ");

export function parseHex(text: string): Uint8Array {
  const words = text.split(/[\s,]+/).filter(Boolean);
  const bytes = words.flatMap((word) => {
    const digits = word.replace(/^0x|h$/i, "");
    if (!/^([\da-f]|([\da-f]{2})+)$/i.test(digits)) {
      throw new Error(`“${word}” is not a hex byte. Write bytes as in 0A 1F.`);
    }
    return digits.match(/..?/g) ?? [];
  });
  return Uint8Array.from(bytes, (byte) => Number.parseInt(byte, 16));
}

/** A number with no more digits than matter. */
export const figure = (value: number, digits = 4) =>
  value.toLocaleString("en", {
    maximumSignificantDigits: Math.max(digits, Math.trunc(Math.abs(value)).toString().length),
  });

export function duration(microseconds: number | bigint): string {
  const us = Number(microseconds);
  if (Math.abs(us) < 1e3) return `${figure(us, 3)} µs`;
  return Math.abs(us) < 1e6 ? `${figure(us / 1e3)} ms` : `${figure(us / 1e6)} s`;
}

export const counted = (count: number, noun: string) =>
  `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

const dateOf = (unixUs: bigint) => new Date(Number(unixUs / 1000n));
export const timeOfDay = (unixUs: bigint) => dateOf(unixUs).toLocaleTimeString();
export const dateAndTime = (unixUs: bigint) => dateOf(unixUs).toLocaleString();

export const utf8 = (text: string) => new TextEncoder().encode(text);
export const textOf = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
