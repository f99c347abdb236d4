// Some things scroll or turn pages on a screen. While the page is printed, they are laid out whole.

import { el } from "dom.js";

const paperForms = new WeakMap();

export function onPaper(element, draw) {
  element.classList.add("screen-only");
  paperForms.set(element, draw);
  return element;
}

function removePaperForms() {
  for (const element of document.querySelectorAll(".paper-only")) element.remove();
}

addEventListener("afterprint", removePaperForms);
addEventListener("beforeprint", () => {
  removePaperForms();
  for (const element of document.querySelectorAll(".screen-only")) {
    element.after(el("div.paper-only", paperForms.get(element)()));
  }
});
