// The page follows the system's light or dark theme until the button chooses one.
import { byId } from "./dom.ts";
import { recall, remember } from "./storage.ts";

export function installTheme(): void {
  const { style } = document.documentElement;
  const chosen = recall("theme");
  if (chosen === "light" || chosen === "dark") style.colorScheme = chosen;
  byId("theme").onclick = () => {
    const isDark = style.colorScheme
      ? style.colorScheme === "dark"
      : matchMedia("(prefers-color-scheme: dark)").matches;
    style.colorScheme = isDark ? "light" : "dark";
    remember("theme", style.colorScheme);
  };
}
