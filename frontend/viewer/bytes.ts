/** Reading the arrays that the server packs into text. */

/** By the bytes in each number. */
export const INTEGER_ARRAYS = { 1: Int8Array, 2: Int16Array, 4: Int32Array };

export function bytesOf(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}
