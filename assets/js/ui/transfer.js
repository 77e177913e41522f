// Files from the user's disk, and to it.

import { config } from "../config.js";
import { h } from "./dom.js";
import { fileStem } from "./file_names.js";

/** Calls `take(files)` with what the user picks. */
export function pickFiles(accept, multiple, take) {
  h("input", {
    type: "file",
    accept,
    multiple,
    onchange: ({ target }) => take([...target.files]),
  }).click();
}

/** Base64 makes a file a third larger on its way to the server. */
export const tooLarge = (files) =>
  files.reduce((sum, file) => sum + file.size, 0) * 1.34 > config.maxRequestBytes;

function asDataUrl(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

export const asBase64 = async (blob) => (await asDataUrl(blob)).replace(/^data:(.*?,|$)/, "");

export function fromBase64(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

export function download(name, extension, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  h("a", { href, download: `${fileStem(name)}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
