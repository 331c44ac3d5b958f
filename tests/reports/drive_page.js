// Uses a report as a reader would, and leaves what went wrong in the body's data-faults.
{
  const faults = [];
  const expect = (holds, what) => holds || faults.push(what);
  const every = (selector, within = document) => [...within.querySelectorAll(selector)];
  const isShown = (element) => element.getClientRects().length > 0;
  const click = (element) => element.dispatchEvent(new MouseEvent("click", { bubbles: true }));
  const type = (id, text) => {
    document.getElementById(id).value = text;
    document.getElementById(id).dispatchEvent(new Event("input", { bubbles: true }));
  };

  expect(every(".card").every((card) => card.getBoundingClientRect().bottom < 650), "the summary is not on the first screen");
  expect(every("math").length > 0 && every("math").every(isShown), "no equations");
  for (const figure of every("figure svg")) {
    const name = figure.getAttribute("aria-label");
    const frame = figure.getBoundingClientRect();
    const boxes = every("text", figure).map((text) => text.getBoundingClientRect());
    const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
    expect(every(".curve path title", figure).length > 0, `${name} has no values on hover`);
    expect(boxes.every((box) => box.left >= frame.left - 1 && box.right <= frame.right + 1), `${name} has a clipped label`);
    expect(!boxes.some((a, i) => boxes.slice(0, i).some((b) => overlap(a, b))), `${name} has overlapping labels`);
  }

  const chart = document.querySelector("svg[aria-label='rod: convergence']");
  click(chart.querySelector(".key"));
  expect(every(".curve", chart).filter(isShown).length === 2, "the legend does not hide a curve");
  click(chart.querySelector(".key"));

  const table = chart.closest("section").querySelector("table");
  const errors = () => [...table.tBodies[0].rows].map((row) => Number(row.cells[2].textContent));
  click(table.tHead.rows[0].cells[2]);
  expect(errors()[0] < errors()[1] && errors()[1] < errors()[2], "a click does not sort");
  click(table.tHead.rows[0].cells[2]);
  expect(errors()[0] > errors()[2], "a second click does not reverse");

  type("problem-filter", "rod");
  expect(every("section.problem").filter(isShown).length === 1, "the filter of problems");
  type("method-filter", "fd");
  expect([...table.tBodies[0].rows].filter(isShown).length === 1 && every(".curve", chart).filter(isShown).length === 1, "the filter of methods");
  document.body.dataset.faults = faults.join("; ");
}
