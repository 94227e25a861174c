/** Numbers as people type them. What the server reads is sent as typed, for it to explain. */

const PLAIN = /^[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?$/i;
const MAY_BE_THOUSANDS = /^[-+]?[1-9]\d{0,2}(,\d{3}|\.000)$/;
const SPACED_THOUSANDS = /^[-+]?[1-9]\d{0,2}([\s'’]\d{3})+([.,]\d+)?$/;

/** Read a number with either decimal mark, or throw an error that says what is in doubt. */
export function typedNumber(typed: string): number {
  const text = typed.replace("−", "-").trim();
  if (MAY_BE_THOUSANDS.test(text)) {
    const readings = `${Number(text.replace(",", "."))} or ${text.replace(/[.,]/, "")}`;
    throw new Error(`“${text}” could be a decimal or thousands; write ${readings}.`);
  }
  const joined = SPACED_THOUSANDS.test(text) ? text.replace(/[\s'’]/g, "") : text;
  const value = PLAIN.test(joined) ? Number(joined.replace(",", ".")) : Number.NaN;
  if (!Number.isFinite(value))
    throw new Error(`“${typed}” is not a plain number, such as 1250 or 2.5.`);
  return value;
}

/** A whole number as a number. Anything else goes as typed, for the server to explain. */
export function integerOrText(text: string): number {
  try {
    const value = typedNumber(text);
    if (Number.isSafeInteger(value)) return value;
  } catch {
    // The server's refusal is shown beside the field.
  }
  return text as unknown as number;
}

/** Split a list at its commas, or at semicolons that part numbers. Null if a comma is in doubt. */
export function splitValues(text: string): string[] | null {
  const partsOf = (mark: string | RegExp) =>
    text
      .split(mark)
      .map((part) => part.trim())
      .filter(Boolean);
  const areNumbers = (parts: string[]) => parts.every((part) => PLAIN.test(part));
  if (text.includes(";") && areNumbers(partsOf(";"))) return partsOf(";");
  const values = partsOf(",");
  const byBlank = partsOf(/,?\s/);
  const isSpacedUnevenly =
    byBlank.length > 1 && byBlank.length < values.length && areNumbers(byBlank);
  return isSpacedUnevenly || (/\d,0\d/.test(text) && areNumbers(values)) ? null : values;
}
