// Expressions whose values are shown at every step.
import type { Snapshot } from "../protocol.ts";
import { Changes } from "./changes.ts";
import { byId, classes, html, reconcile } from "./dom.ts";
import { notify } from "./notice.ts";
import { MAX_WATCHES } from "./program.ts";

export class Watches {
  #expressions: string[] = [];
  #changes = new Changes();
  #input = byId<HTMLInputElement>("new-watch");

  constructor(private onChange: (expressions: string[]) => void) {
    this.#input.onkeydown = ({ key }) => {
      const expression = this.#input.value.trim();
      if (key !== "Enter" || !expression) return;
      if (this.#expressions.length >= MAX_WATCHES) {
        return notify(`There is room for ${MAX_WATCHES} watches. Remove one.`);
      }
      this.#input.value = "";
      this.#change([...new Set([...this.#expressions, expression])]);
    };
  }

  get expressions(): string[] {
    return this.#expressions;
  }

  set expressions(expressions: string[]) {
    this.#expressions = expressions;
    this.#draw([]);
  }

  show({ watches, steps }: Snapshot): void {
    this.#changes.turn(steps);
    this.#draw(watches);
  }

  #change(expressions: string[]): void {
    this.expressions = expressions;
    this.onChange(expressions);
  }

  /** A row stays while its value changes, so that its button can be pressed during a run. */
  #draw(values: Snapshot["watches"]): void {
    reconcile(byId("watches"), this.#expressions, (name) => name, () => html("div"), (row, name) => {
      if (!row.hasChildNodes()) row.append(html("dt", {}, this.#removerOf(name), name), html("dd"));
      const value = values.find((value) => value.name === name);
      if (!value) return;
      const { text, target, hasValue } = value;
      row.className = classes({ changed: hasValue && this.#changes.note(name, text), unknown: !hasValue });
      row.lastElementChild!.replaceChildren(
        target === undefined ? text : html("button", { "data-address": target, title: "Show it" }, text),
      );
    });
  }

  #removerOf(name: string): HTMLElement {
    const button = html("button", { class: "quiet remove", "aria-label": `Stop watching ${name}` });
    button.onclick = () => {
      this.#change(this.#expressions.filter((other) => other !== name));
      this.#input.focus();
    };
    return button;
  }
}
