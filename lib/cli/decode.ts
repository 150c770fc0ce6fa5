// Bytes as editors and shells save them, to text and back.

export interface Decoded {
  /** Without a byte-order mark. */
  text: string;
  /** Writes a text as this one was written. Absent if that cannot be done faithfully. */
  encode?: (text: string) => Uint8Array;
}

const BYTE_ORDER_MARK = "\ufeff";

/** Gives nothing for bytes that are no text. */
export function decode(bytes: Uint8Array): Decoded | undefined {
  const encoding = utf16Order(bytes) ?? "utf-8";
  const exact = strictly(encoding, bytes);
  const text = exact ?? (encoding === "utf-8" ? legacy(bytes) : new TextDecoder(encoding).decode(bytes));
  if (isBinary(text)) return undefined;
  const mark = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : "";
  const encode = (text: string): Uint8Array =>
    encoding === "utf-8" ? new TextEncoder().encode(mark + text) : encodeUtf16(mark + text, encoding === "utf-16le");
  // DOS editors end a file with Ctrl-Z.
  return {
    text: text.slice(mark.length, text.endsWith("\x1a") ? -1 : undefined),
    encode: exact === undefined ? undefined : encode,
  };
}

/** By the byte-order mark, or by the zero bytes of two ASCII characters at the start. */
function utf16Order([a, b, c, d]: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return "utf-16be";
}

function strictly(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * Bytes that are not UTF-8 are Shift-JIS if they read as Japanese, and otherwise Latin-1. A file that was edited in
 * several encodings keeps its lines that are UTF-8.
 */
function legacy(bytes: Uint8Array): string {
  const readsAsJapanese = (text?: string): boolean => /[\u3000-\u30ff]|[\u4e00-\u9fff]{2}/.test(text ?? "");
  const isJapanese = readsAsJapanese(strictly("shift_jis", bytes));
  const latin = new TextDecoder("windows-1252");
  let text = "";
  for (let start = 0, end; start < bytes.length; start = end) {
    const line = bytes.subarray(start, end = bytes.indexOf(0x0a, start) + 1 || bytes.length);
    const japanese = strictly("shift_jis", line);
    text += strictly("utf-8", line) ?? (isJapanese || readsAsJapanese(japanese) ? japanese : latin.decode(line));
  }
  return text;
}

function isBinary(text: string): boolean {
  const start = text.slice(0, 4096);
  const odd = start.match(/[^\t-\r -~\xa0-\ufffc]/g)?.length ?? 0;
  return text.includes("\0") || odd > 4 + start.length / 20;
}

function encodeUtf16(text: string, littleEndian: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let index = 0; index < text.length; index++) view.setUint16(index * 2, text.charCodeAt(index), littleEndian);
  return new Uint8Array(view.buffer);
}
