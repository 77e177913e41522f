// The files of an import on their way to the server.

import { button, h } from "../ui/dom.js";

/** @typedef {{name: string, content: string, size: number}} TableFile */

export const TABLE_FILES =
  ".csv,.tsv,.txt,.xlsx,.xlsm,.xlsb,.xls,.ods,.htm,.html,.gz,.bz2,.xz,.zip";

const WORTH_PACKING = 2 ** 18;
const SLOW_TO_READ = 4 * 2 ** 20;
// Far past any server's limit, so that packing would only keep the user waiting for a refusal.
const HOPELESS = 2 ** 28;

/** @param {string} name */
export const isTableFile = (name) =>
  TABLE_FILES.split(",").some((ending) => name.toLowerCase().endsWith(ending));

/** @param {{size: number}[]} files */
export const isLarge = (files) => files.reduce((sum, file) => sum + file.size, 0) > SLOW_TO_READ;

/**
 * A long table packs to about a sixth. The server knows gzip by its bytes, whatever the name.
 * @param {File} file
 * @returns {Promise<File>}
 */
export async function packed(file) {
  const isPacked = /\.(gz|bz2|xz|zip|xls[xmb]|ods)$/i.test(file.name);
  if (isPacked || file.size < WORTH_PACKING || file.size > HOPELESS) return file;
  const stream = file.stream().pipeThrough(new CompressionStream("gzip"));
  return new File([await new Response(stream).blob()], file.name);
}

/**
 * A file that is chosen again has mostly been mended, and takes the place of the earlier one.
 * Files that come together under one name are from different folders, and are all kept.
 * @param {TableFile[]} earlier
 * @param {TableFile[]} added
 * @returns {{files: TableFile[], replaced: TableFile[]}} `replaced` has those that differed
 */
export function withFiles(earlier, added) {
  const isRenewed = (/** @type {TableFile} */ file) => added.some(({ name }) => name === file.name);
  const files = earlier.filter((file) => !isRenewed(file));
  for (const file of added) {
    let name = file.name;
    for (let copy = 2; files.some((other) => other.name === name); copy++)
      name = file.name.replace(/(\.[^.]*)?$/, ` (${copy})$1`);
    files.push({ ...file, name });
  }
  const isLost = (/** @type {TableFile} */ file) => files.every((f) => f.content !== file.content);
  return { files, replaced: earlier.filter(isLost) };
}

/** @param {TableFile[] | undefined} replaced @param {() => void} readBoth */
export function replacedNote(replaced, readBoth) {
  if (!replaced?.length) return null;
  const names = replaced.map(({ name }) => name).join(", ");
  return h(
    "div",
    { class: "row note", role: "status" },
    `The new ${names} took the place of the earlier one.`,
    button("Read both", readBoth),
  );
}
