"use strict";
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const field = (id) => document.getElementById(id);

// Any of the words that commas or spaces separate may match.
function matcher(id) {
  const words = field(id).value.toLowerCase().split(/[\s,]+/).filter(Boolean);
  return (text) => words.length === 0 || words.some((word) => text.toLowerCase().includes(word));
}

function filter() {
  const isProblem = matcher("problem-filter");
  const isMethod = matcher("method-filter");
  for (const section of all("section.problem")) {
    const isCalm = field("trouble-filter").checked && !section.querySelector(".bad, .warning");
    section.hidden = isCalm || !isProblem(section.querySelector("h3").textContent);
    document.querySelector(`.links a[href="#${section.id}"]`).hidden = section.hidden;
  }
  for (const table of all("section:not(.card) table:not(.arranged)")) {
    const namesMethods = table.closest(".tables") && isMethod(table.caption.textContent + table.tHead.textContent);
    for (const row of table.tBodies[0].rows) row.hidden = !namesMethods && !isMethod(row.cells[0].textContent);
  }
  for (const figure of all("figure svg:not([aria-label$=': solution'], [aria-label*=' errors'])")) {
    for (const part of all(".curve, .key", figure)) part.classList.toggle("filtered", !isMethod(part.firstChild.textContent));
  }
}

function sortBy(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const body = heading.closest("table").tBodies[0];
  body.append(...[...body.rows].sort((first, second) => {
    const [a, b] = [first.cells[heading.cellIndex], second.cells[heading.cellIndex]];
    if (a.dataset.rank && b.dataset.rank) return sign * (a.dataset.rank - b.dataset.rank);
    if (a.dataset.rank || b.dataset.rank) return a.dataset.rank ? -1 : 1;
    return sign * a.textContent.localeCompare(b.textContent, "en", { numeric: true });
  }));
}

function activate(target) {
  const key = target.closest(".key");
  if (key) {
    for (const part of all(`[data-curve="${key.dataset.curve}"]`, key.closest(".panel"))) part.classList.toggle("off");
  }
  if (target.closest("table:not(.arranged) th")) sortBy(target.closest("th"));
}

for (const control of all("table:not(.arranged) th, .key")) control.setAttribute("tabindex", "0");
document.addEventListener("click", (event) => activate(event.target));
document.addEventListener("keydown", (event) => event.key === "Enter" && activate(event.target));
field("filters").addEventListener("input", filter);
field("filters").hidden = false;
