const NUMBERS = new Intl.NumberFormat("en-US", { maximumFractionDigits: 3 });

export const decimal = (value: number) => NUMBERS.format(value);

export function count(value: number | null | undefined): string {
  return value == null ? "none" : decimal(Math.round(value));
}

/** To two figures, for an estimate. */
export function roughly(value: number): string {
  return count(Number(value.toPrecision(2)));
}

export function plural(value: number | undefined, noun: string, nouns = `${noun}s`): string {
  return `${count(value)} ${value === 1 ? noun : nouns}`;
}

export function percent(value: number, digits = 0): string {
  const text = (100 * value).toFixed(digits);
  return Number(text) === 100 && value < 1 ? `over ${100 - 10 ** -digits}%` : `${text}%`;
}

const FOUR_FIGURES = new Intl.NumberFormat("en-US", {
  maximumSignificantDigits: 4,
  roundingMode: "halfEven",
  useGrouping: false,
});

/** As the core's `p_text` writes it: four figures, and never a power of ten. */
export function probability(value: number | null): string {
  if (value === null) return "none";
  if (value > 0 && value < 1e-10) return "under 0.0000000001";
  // Python rounds the exact binary value, not its shortest decimal.
  return FOUR_FIGURES.format(value.toPrecision(40) as `${number}`);
}

/** In groups that can be read aloud. */
export function grouped(hash: string): string {
  return hash.replace(/(.{4})(?=.)/g, "$1 ");
}

export function localTime(iso: string): string {
  const time = new Date(iso);
  return Number.isNaN(time.getTime()) ? iso : time.toLocaleString();
}

export function replaced<T>(items: T[], index: number, item: T): T[] {
  return items.map((old, at) => (at === index ? item : old));
}

export function without<T>(items: T[], index: number): T[] {
  return items.filter((_, at) => at !== index);
}
