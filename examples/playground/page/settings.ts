// The form that says how a run starts.
import type { Settings } from "../protocol.ts";
import { byId, html, reconcile } from "./dom.ts";
import { HEAP_SIZES, isInt } from "./program.ts";
import { plural } from "./wording.ts";

export class SettingsForm {
  #set = new Map<string, number>();
  #reverse = byId<HTMLInputElement>("reverse");
  #heap = byId<HTMLSelectElement>("heap-size");

  constructor(private onChange: () => void) {
    this.#heap.append(...HEAP_SIZES.map((words) => html("option", { value: words }, plural(words, "word"))));
    this.#reverse.onchange = this.#heap.onchange = onChange;
  }

  get values(): Settings {
    return { set: Object.fromEntries(this.#set), reverse: this.#reverse.checked, heap: Number(this.#heap.value) };
  }

  set values({ set, reverse, heap }: Settings) {
    this.#set = new Map(Object.entries(set));
    this.#reverse.checked = reverse;
    this.#heap.value = String(heap);
    this.showFields([]);
  }

  /** A box that is there already stays as it is, since someone may be typing in it. */
  showFields(names: string[]): void {
    reconcile(byId("start-values"), names, (name) => name, () => html("label"), (label, name) => {
      if (!label.hasChildNodes()) label.append(html("span", {}, name), this.#inputFor(name));
    });
  }

  #inputFor(name: string): HTMLInputElement {
    const input = html("input", {
      placeholder: 0,
      value: this.#set.get(name),
      autocomplete: "off",
      spellcheck: "false",
    });
    input.oninput = () => {
      const value = Number(input.value);
      input.title = isInt(value) ? "" : "A whole number from -2147483648 to 2147483647. Until then, it counts as 0.";
      input.ariaInvalid = String(!isInt(value));
      if (isInt(value) && value !== 0) this.#set.set(name, value);
      else this.#set.delete(name);
      this.onChange();
    };
    return input;
  }
}
