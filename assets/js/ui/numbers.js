// Numbers as people type and read them.

import { fromBase64 } from "./transfer.js";

const SPACES = /[\s'’]/g;

/** Reads "1,5", "1 234.5", "1.234,5" and "60 %". Throws an Error that says how to mend the rest. */
export function parseNumber(text, { whole = false } = {}) {
  const typed = text.normalize("NFKC").trim();
  let digits = typed.replace(/\s*%$/, "").replace(/^[−–]/, "-");
  if (/^[-+]?\d{1,3}([\s'’]\d{3})+([.,]\d+)?$/.test(digits)) digits = digits.replace(SPACES, "");
  const grouped = digits.match(/^([-+]?[1-9]\d{0,2}([.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/);
  if (grouped) {
    const [, integer, mark, decimals] = grouped;
    const oneMark = integer.split(mark).length === 2 && decimals === undefined;
    if (oneMark && !whole && mark === ",") {
      throw new Error(
        `"${typed}" can be read two ways. Type ${digits.replace(",", "")} or ${digits.replace(",", ".")}.`,
      );
    }
    if (!oneMark || whole) digits = `${integer.replaceAll(mark, "")}.${decimals ?? 0}`;
  }
  digits = digits.replace(",", ".");
  if (!/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(digits))
    throw new Error(`"${typed.slice(0, 20)}" is not a number.`);
  return Number(digits);
}

/** The value that `text` stands for under a field's rules: undefined for an optional field left empty. */
export function readNumber(text, { min, max, whole, optional, scale = 1, outside }) {
  if (!text.trim()) {
    if (optional) return undefined;
    throw new Error("Type a number.");
  }
  const typed = parseNumber(text, { whole });
  const inPercent = text.normalize("NFKC").includes("%");
  if (inPercent && scale !== 100) throw new Error("This is not a percentage. Type it without %.");
  if (!inPercent && scale === 100 && typed > 0 && typed < 1) {
    throw new Error(
      `This is in percent. Type ${tidy(typed * 100)}, or ${typed}% if you mean that little.`,
    );
  }
  const value = tidy(typed / scale);
  if (whole && !Number.isInteger(value)) throw new Error("Type a whole number.");
  if (outside && (value < min || value > max)) throw new Error(outside);
  if (value < min) throw new Error(`Type at least ${grouped(min * scale)}.`);
  if (value > max) throw new Error(`Type at most ${grouped(max * scale)}.`);
  return value;
}

/** Without the noise that binary fractions leave in the last digits. */
export const tidy = (value) => (Number.isInteger(value) ? value : Number(value.toPrecision(12)));

/** For a field: short, and in a form that reads back. */
export const editable = (value) =>
  String(Number(Math.abs(value) >= 1 ? value.toFixed(2) : value.toPrecision(3)));

const grouped = (value) => value.toLocaleString("en", { maximumFractionDigits: 6 });

/** For reading, by the same rule as `wording.number` in the core. */
export function figure(value) {
  if (value == null || !Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  const decimals = size >= 1000 || size < 0.005 ? 0 : size >= 10 ? 1 : 2;
  const digits =
    size >= 1e15
      ? size.toExponential(2)
      : size.toLocaleString("en", {
          minimumFractionDigits: decimals,
          maximumFractionDigits: decimals,
        });
  return (value <= -0.005 ? "−" : "") + digits;
}

/** A fraction, with a decimal where a whole percentage would hide how near it is to an end. */
export const percent = (share) =>
  `${Number((share * 100).toFixed(share < 0.1 || share > 0.99 ? 1 : 0))}%`;

/** The numbers in plotly's typed-array form. */
export function unpack({ dtype, bdata }) {
  return new (dtype === "f4" ? Float32Array : Float64Array)(fromBase64(bdata).buffer);
}
