// The two ways to take a program away: as a link and as a file.
import type { Program } from "../protocol.ts";
import { html } from "./dom.ts";
import { encodeLink } from "./link.ts";
import { notify } from "./notice.ts";

export async function share(program: Program): Promise<void> {
  const { fragment, error } = await encodeLink(program);
  if (!fragment) return notify(error!);
  const link = new URL(fragment, location.href).href;
  // A page that is not served securely has no clipboard, and any page may be refused it.
  const isCopied = await navigator.clipboard?.writeText(link).then(() => true, () => false);
  const box = html("input", { readonly: "", value: link, "aria-label": "Share link" });
  notify(isCopied ? "Link copied. It opens the program as you see it now, at this step." : "Copy this link:", box);
  box.select();
}

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
