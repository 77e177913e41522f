// File systems take 255 bytes in a name, and the browser adds an ending and perhaps " (1)".
const MOST_BYTES = 200;
const MOST_LETTERS = 80;

/**
 * A name that is safe for a file, in any script: many write their vowels as marks on a letter.
 * @param {string} name
 */
export function fileStem(name) {
  const words = name.match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu) ?? ["scenario"];
  const letters = (words.join("-").match(/\P{M}\p{M}*/gu) ?? []).slice(0, MOST_LETTERS);
  while (new TextEncoder().encode(letters.join("")).length > MOST_BYTES) letters.pop();
  return letters.join("") || "scenario";
}
