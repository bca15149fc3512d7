// Names sort from A, and numbers from the largest. An empty cell always comes last.
for (const button of document.querySelectorAll(".countries button")) {
  button.addEventListener("click", () => {
    const head = button.parentElement, column = head.cellIndex;
    const body = head.closest("table").tBodies[0], before = head.getAttribute("aria-sort");
    const ascends = before ? before === "descending" : column === 0;
    for (const other of head.parentElement.cells) other.removeAttribute("aria-sort");
    head.setAttribute("aria-sort", ascends ? "ascending" : "descending");
    const rows = [...body.rows].sort((one, other) => {
      const [a, b] = [one.cells[column], other.cells[column]];
      if (!a.textContent || !b.textContent) return !a.textContent - !b.textContent;
      const order = column ? a.dataset.n - b.dataset.n : a.textContent.localeCompare(b.textContent);
      return ascends ? order : -order;
    });
    body.append(...rows);
  });
}
