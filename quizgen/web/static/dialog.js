// A dialog that fills a phone's screen, with a heading and a way out.

export function element(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

export function button(text, action, label = "") {
  const made = Object.assign(element("button", "", text), { type: "button" });
  if (label) made.setAttribute("aria-label", label);
  made.addEventListener("click", action);
  return made;
}

export function dialog(title) {
  const box = element("dialog", "aid");
  const head = element("div", "aid-head");
  const body = Object.assign(element("div", "aid-body"), { tabIndex: 0 });
  box.setAttribute("aria-label", title);
  head.append(
    element("h2", "", title),
    button("Close", () => box.close()),
  );
  box.append(head, body);
  box.addEventListener("click", ({ target }) => target === box && box.close());
  return { box, body };
}
