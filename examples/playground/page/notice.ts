// The bar under the header, for one message at a time.
import { byId, html } from "./dom.ts";

/** Takes a message away again, unless another has replaced it. */
export type Withdrawal = () => void;

export function notify(message: string, ...controls: HTMLElement[]): void {
  const close = html("button", { class: "quiet", "aria-label": "Dismiss" }, "✕");
  close.onclick = dismiss;
  byId("notice").replaceChildren(html("p", {}, message), ...controls, close);
}

export function offer(message: string, label: string, action: () => void): Withdrawal {
  const button = html("button", {}, label);
  button.onclick = action;
  notify(message, button);
  return () => button.isConnected && dismiss();
}

export function dismiss(): void {
  byId("notice").replaceChildren();
}
