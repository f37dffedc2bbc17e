// Searching and sorting only hide and move elements, so no text of the user's is ever parsed.
document.querySelector("input").addEventListener("input", ({ target }) => {
  const wanted = target.value.trim().toLowerCase();
  for (const term of document.querySelectorAll("details")) {
    const forms = [...term.querySelectorAll("bdi")];
    term.hidden = !forms.some((form) => form.textContent.toLowerCase().includes(wanted));
  }
});

for (const section of document.querySelectorAll("section")) {
  const buttons = [...section.querySelectorAll("button")];
  buttons.forEach((button, column) => button.addEventListener("click", () => {
    const rises = button.dataset.order ? button.dataset.order === "down" : column === 0;
    for (const other of buttons) delete other.dataset.order;
    button.dataset.order = rises ? "up" : "down";
    const cell = (term) => term.firstElementChild.children[column];
    const compare = (a, b) => column ? a.dataset.value - b.dataset.value : a.textContent.localeCompare(b.textContent);
    const terms = [...section.querySelectorAll("details")];
    section.append(...terms.sort((a, b) => (rises ? 1 : -1) * compare(cell(a), cell(b))));
  }));
}
