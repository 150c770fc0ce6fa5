// Share links: `#v2.` and then the program as JSON, compressed with zlib, in base64url. Every version must stay readable.
import type { Program } from "../protocol.ts";
import { programFrom } from "./program.ts";

/** Version 1 has the same form with fewer keys. Its readers would ignore the allocator, and so show another run. */
const VERSION = 2;
/** A short link can unpack to gigabytes. */
const MAX_BYTES = 4 * 2 ** 20;
const DAMAGED = "This link is damaged, perhaps cut short when it was copied, so its program cannot be opened.";
const TOO_LARGE = "This program is too large for a link, which holds at most 4 MB.";

export async function encodeLink(program: Program): Promise<{ fragment?: string; error?: string }> {
  const json = new Blob([JSON.stringify(program)]);
  if (json.size > MAX_BYTES) return { error: TOO_LARGE };
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return { fragment: `#v${VERSION}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}` };
}

export async function decodeLink(fragment: string): Promise<{ program?: Program; error?: string }> {
  const [, version, payload] = /^#v([1-9]\d{0,5})\.(.*)$/.exec(fragment) ?? [];
  if (!version) return { error: DAMAGED };
  if (Number(version) > VERSION) {
    return {
      error:
        `This link was made by a newer playground: it has version ${version}, and this one reads up to ${VERSION}.`,
    };
  }
  let size = 0;
  const limiter = new TransformStream<Uint8Array, Uint8Array>({
    transform: (chunk, stream) => (size += chunk.length) > MAX_BYTES ? stream.error() : stream.enqueue(chunk),
  });
  try {
    const packed = Uint8Array.from(
      atob(payload.replaceAll("-", "+").replaceAll("_", "/")),
      (unit) => unit.charCodeAt(0),
    );
    const json = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limiter);
    const program = programFrom(await new Response(json).json());
    return program ? { program } : { error: DAMAGED };
  } catch {
    return { error: size > MAX_BYTES ? TOO_LARGE : DAMAGED };
  }
}
