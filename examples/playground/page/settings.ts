// The form that says how a run starts.
import type { Settings } from "../protocol.ts";
import { byId, html, reconcile } from "./dom.ts";
import { ALLOCATORS, HEAP_SIZES, isInt } from "./program.ts";
import { plural } from "./wording.ts";

export class SettingsForm {
  #set = new Map<string, number>();
  #reverse = byId<HTMLInputElement>("reverse");
  #heap = byId<HTMLSelectElement>("heap-size");
  #origin = byId<HTMLSelectElement>("origin");
  #allocator = byId<HTMLSelectElement>("allocator");

  constructor(private onChange: () => void) {
    this.#heap.append(...HEAP_SIZES.map((words) => html("option", { value: words }, plural(words, "word"))));
    this.#allocator.append(...Object.entries(ALLOCATORS).map(([name, title]) => html("option", { title }, name)));
    for (const control of [this.#reverse, this.#origin, this.#heap, this.#allocator]) {
      control.onchange = () => {
        this.#explain();
        onChange();
      };
    }
  }

  get values(): Settings {
    const reverse = this.#reverse.checked;
    return {
      set: Object.fromEntries(this.#set),
      reverse,
      fromResult: reverse && this.#origin.value === "result",
      heap: Number(this.#heap.value),
      allocator: this.#allocator.value,
    };
  }

  set values({ set, reverse, fromResult, heap, allocator }: Settings) {
    this.#set = new Map(Object.entries(set));
    this.#reverse.checked = reverse;
    this.#heap.value = String(heap);
    this.#origin.value = reverse && !fromResult ? "values" : "result";
    this.#allocator.value = allocator;
    this.#explain();
    this.showFields([]);
  }

  /** A box that is there already stays as it is, since someone may be typing in it. */
  showFields(names: string[]): void {
    const parent = byId("start-values");
    reconcile(parent, names, (name) => name, () => html("label"), (label, name) => {
      if (!label.hasChildNodes()) label.append(html("span", {}, name), this.#inputFor(name));
    });
    // Moving a box would take the focus from it, so only those that are out of order move.
    const labels = new Map([...parent.querySelectorAll("label")].map((label) => [label.dataset.key, label]));
    names.forEach((name, index) => {
      if (parent.children[index] !== labels.get(name)) parent.children[index].before(labels.get(name)!);
    });
  }

  #explain(): void {
    this.#origin.hidden = !this.#reverse.checked;
    this.#allocator.title = byId("allocator-note").textContent = ALLOCATORS[this.#allocator.value];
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
