// The keyboard's shortcuts, and the table that lists them.
import { byId, html } from "./dom.ts";

/** Each presses the button with this id. Those without one are the editor's. `Ctrl` is also a Mac's Command key. */
const SHORTCUTS: [keys: string, id: string | undefined, description: string][] = [
  ["Ctrl+Enter", "run", "Run"],
  ["Ctrl+Shift+Enter", "run-back", "Run backwards"],
  ["Alt+.", "step", "Step"],
  ["Alt+,", "step-back", "Step back"],
  ["Alt+Shift+.", "over", "Step over calls"],
  ["Alt+Shift+,", "over-back", "Step back over calls"],
  ["Escape", "stop", "Stop"],
  ["F9", "breakpoint", "Set or clear a breakpoint on the cursor's line"],
  ["Alt+Shift+F", "format", "Format"],
  ["Ctrl+O", "open-file", "Open a file"],
  ["Ctrl+S", "save-file", "Save as a file"],
  ["Ctrl+Space", undefined, "Show what can be written here"],
  ["Ctrl+.", undefined, "Fix the error on the cursor's line"],
  ["Ctrl+/", undefined, "Turn lines into comments, or back"],
  ["Ctrl+F", undefined, "Find and replace"],
  ["Tab", undefined, "Indent; after Escape, leave the editor"],
];

/** Alt and Shift change the character that a key types, so these go by their place. */
const KEYS_BY_CODE: Record<string, string> = { Period: ".", Comma: ",", KeyF: "F" };

export function installShortcuts(): void {
  for (const [keys, id, description] of SHORTCUTS) {
    if (id) byId(id).title = `${description} (${keys})`;
    const caps = keys.split("+").map((key) => html("kbd", {}, key));
    byId("shortcuts").append(html("tr", {}, html("td", {}, ...caps), html("td", {}, description)));
  }
  // Capturing comes before the editor, which has its own ideas for some of these keys.
  addEventListener("keydown", onKey, { capture: true });
}

function onKey(event: KeyboardEvent): void {
  const { ctrlKey, metaKey, altKey, shiftKey, code, key } = event;
  // A browser that fills in a form sends this event without a key.
  const name = (altKey && KEYS_BY_CODE[code]) || (key?.length === 1 ? key.toUpperCase() : key);
  const pressed = [(ctrlKey || metaKey) && "Ctrl", altKey && "Alt", shiftKey && "Shift", name]
    .filter(Boolean).join("+");
  const id = SHORTCUTS.find(([keys]) => keys === pressed)?.[1];
  if (!id || document.querySelector("dialog:modal")) return;
  byId(id).click();
  if (id === "stop") return;
  event.preventDefault();
  event.stopPropagation();
}
