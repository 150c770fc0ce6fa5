// The File menu: new, open, save, name and delete. A file can also be dropped on the page.
import type { Program } from "../protocol.ts";
import { byId } from "./dom.ts";
import { download } from "./export.ts";
import type { Menu } from "./menu.ts";
import { notify } from "./notice.ts";

const MAX_BYTES = 4 * 2 ** 20;

export function installFiles(menu: Menu, current: () => Program): void {
  const picker = byId<HTMLInputElement>("picker");
  const name = byId<HTMLInputElement>("draft-name");
  const naming = byId<HTMLDialogElement>("naming");
  const open = async (files: File[]): Promise<void> => {
    const errors: string[] = [];
    for (const file of files) {
      const { source, error } = await readSource(file);
      if (source === undefined) errors.push(error!);
      else menu.openFile(file.name.replace(/(?<=.)\.(rplpp|rpl|txt)$/i, ""), source);
    }
    if (errors.length > 0) notify(errors.join(" "));
  };

  const popover = byId("file-menu");
  popover.onclick = () => popover.togglePopover(false);
  popover.onbeforetoggle = () => {
    const { left, bottom } = byId("file").getBoundingClientRect();
    popover.style.setProperty("--left", `${left + scrollX}px`);
    popover.style.top = `${bottom + scrollY + 4}px`;
  };
  byId("new-file").onclick = () => menu.openBlank();
  byId("open-file").onclick = () => picker.click();
  byId("save-file").onclick = () => download(`${menu.name}.rplpp`, current().source);
  byId("delete-draft").onclick = () => menu.deleteDraft();
  byId("name-draft").onclick = () => {
    name.value = menu.title;
    naming.showModal();
    name.select();
  };
  byId("cancel-naming").onclick = () => naming.close();
  naming.onsubmit = () => menu.rename(name.value.trim(), current());
  picker.onchange = () => {
    open([...picker.files!]);
    // The same file may be picked again, after it has changed.
    picker.value = "";
  };

  // Capturing comes before the editor, which would paste the file into the open program.
  const takeOver = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "drop") open([...event.dataTransfer.files]);
  };
  addEventListener("dragover", takeOver, { capture: true });
  addEventListener("drop", takeOver, { capture: true });
}

async function readSource(file: File): Promise<{ source?: string; error?: string }> {
  const refusal = (reason: string): { error: string } => ({ error: `${file.name} cannot be opened: ${reason}.` });
  if (file.size > MAX_BYTES) return refusal("it is larger than 4 MB");
  if (/\.pal$/i.test(file.name)) return refusal("it holds PISA, and this page runs only ROOPL++");
  const bytes = await file.arrayBuffer().then((buffer) => new Uint8Array(buffer), () => undefined);
  if (!bytes) return refusal("the browser could not read it");
  const source = decode(bytes).replace(/\r\n?/g, "\n");
  return source.includes("\0") ? refusal("it is not text") : { source };
}

/** Editors on Windows also save UTF-16, with a byte-order mark, and their own code page. */
function decode(bytes: Uint8Array): string {
  const encoding = { 0xfffe: "utf-16le", 0xfeff: "utf-16be" }[bytes[0] << 8 | bytes[1]] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}
