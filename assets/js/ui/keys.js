// The name of a key press, under which its shortcut is listed.

const OTHER_SCRIPT = /^[^\p{ASCII}\p{Script=Latin}]+$/u;
/** @type {Record<string, string>} What these keys type on a US keyboard, without and with Shift. */
const PUNCTUATION = { Comma: ",<", Period: ".>", Slash: "/?", Minus: "-_", Equal: "=+" };

/**
 * KeyboardEvent.key in lower case, after "ctrl+" where that or the command key is held.
 * A key that types another script goes by the Latin letter in its place. Latin keyboards keep
 * their own letters, wherever those lie.
 * @param {KeyboardEvent} event
 */
export function keyName({ key, code, shiftKey, ctrlKey, metaKey }) {
  const inItsPlace = code.match(/^Key(.)$/)?.[1] ?? PUNCTUATION[code]?.[Number(shiftKey)];
  const foreign = OTHER_SCRIPT.test(key) || key === "Process"; // an input method took the key
  return (ctrlKey || metaKey ? "ctrl+" : "") + ((foreign && inItsPlace) || key).toLowerCase();
}
