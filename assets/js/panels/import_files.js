// The files of an import on their way to the server.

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
