#pragma once

// The style and the script that every page carries within itself.

#include <string_view>

namespace hdsim {

inline constexpr std::string_view kPageStyle = R"(
body { font: 16px/1.5 system-ui, sans-serif; color: #1c1c1c; max-width: 56rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.5rem; line-height: 1.25; }
h2 { font-size: 1.15rem; margin-top: 2.2rem; border-bottom: 1px solid #ddd; break-after: avoid; }
a { color: #005a8e; }
nav { display: flex; flex-wrap: wrap; gap: 0.2rem 1.2rem; font-size: 14px; }
li { margin: 0.3rem 0; }
.scroll { overflow: auto; max-height: 85vh; margin: 0.5rem 0; }
.table { margin: 1.5rem 0; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; overflow-wrap: normal; border-bottom: 1px solid #888; }
th, td { padding: 0.15rem 0.5rem; text-align: right; }
td { white-space: nowrap; }
th { position: sticky; top: 0; background: #f1f1f1; vertical-align: bottom; cursor: pointer; line-height: 1.25; }
th[aria-sort=ascending]::after { content: " \25B2"; }
th[aria-sort=descending]::after { content: " \25BC"; }
.label { text-align: left; }
table:not(.sorted) .repeat { color: transparent; }
table:not(.sorted) tr.first td { border-top: 1px solid #ccc; }
tbody tr:hover { background: #f6f6f6; }
.aside, .note { color: #555; font-weight: 400; }
figcaption, .caption, summary, .note { font-size: 14px; margin: 0.3rem 0; }
summary { cursor: pointer; }
.close { background: #fdf3d0; }
.differs { background: #f9d9c4; font-weight: 600; }
figure { margin: 1.5rem 0; break-inside: avoid; }
img { max-width: 100%; height: auto; }
pre { background: #f6f6f6; padding: 0.75rem; white-space: pre-wrap; font-size: 13px; }
@media print {
  body { font-size: 10pt; max-width: none; margin: 0; padding: 0; }
  nav, figcaption a { display: none; }
  .scroll { max-height: none; overflow: visible; }
  table, figcaption, .caption, summary, .note, pre { font-size: 8pt; }
  th { position: static; }
  td { white-space: normal; }
  td.label { overflow-wrap: break-word; max-width: 16em; }
  img { max-height: 23cm; }
  tr { break-inside: avoid; }
}
)";

inline constexpr std::string_view kPageScript = R"(
function sortBy(heading) {
  const table = heading.closest("table");
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  table.querySelectorAll("th").forEach((other) => other.removeAttribute("aria-sort"));
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  table.classList.add("sorted");
  const text = (row) => row.cells[heading.cellIndex].textContent;
  const order = (a, b) => {
    const [x, y] = [parseFloat(text(a)), parseFloat(text(b))];
    if (heading.classList.contains("label") || (isNaN(x) && isNaN(y)))
      return sign * text(a).localeCompare(text(b), "en", { numeric: true });
    return isNaN(x) || isNaN(y) ? isNaN(x) - isNaN(y) : sign * (x - y);
  };
  [...table.tBodies[0].rows].sort(order).forEach((row) => table.tBodies[0].append(row));
}
for (const heading of document.querySelectorAll("th")) {
  heading.tabIndex = 0;
  heading.addEventListener("click", () => sortBy(heading));
  heading.addEventListener("keydown", (event) => event.key === "Enter" && sortBy(heading));
}
addEventListener("beforeprint", () => {
  document.querySelectorAll("details").forEach((folded) => (folded.open = true));
});
)";

}  // namespace hdsim
