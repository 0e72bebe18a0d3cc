"use strict";

function makeSortable(table) {
  const body = table.tBodies[0];
  const heads = [...table.tHead.rows[0].cells];
  const original = [...body.rows];
  const byName = new Intl.Collator(undefined, { numeric: true }).compare;
  heads.forEach((head, column) => {
    // Not a button, which Chromium would leave blank where it repeats the heading on a later printed page.
    head.tabIndex = 0;
    head.title = "Sort";
    head.addEventListener("keydown", (event) => event.key === "Enter" && head.click());
    const compare = head.classList.contains("n") ? (a, b) => a - b || byName(a, b) : byName;
    head.addEventListener("click", () => {
      const sense = head.ariaSort === "ascending" ? -1 : 1;
      heads.forEach((other) => other.removeAttribute("aria-sort"));
      head.setAttribute("aria-sort", sense > 0 ? "ascending" : "descending");
      const keyed = original.map((row) => [row.cells[column].textContent, row]);
      // What is undefined goes last, whichever way the rest runs.
      keyed.sort(([a], [b]) => (a === "-") - (b === "-") || sense * compare(a, b));
      body.replaceChildren(...keyed.map(([, row]) => row));
    });
  });
}

function showValues(svg) {
  const tip = document.getElementById("tip");
  let pointed = null;
  const point = (event) => {
    const near = event.target.dataset.near;
    pointed?.classList.remove("pointed");
    pointed = near ? document.getElementById(`edge-${near}`) : event.target.closest("[data-tip]");
    tip.hidden = !pointed;
    if (!pointed) return;
    pointed.classList.add("pointed");
    tip.textContent = pointed.dataset.tip;
    const beside = (at, size, room) => `${at + size + 16 < room ? at + 14 : Math.max(at - size - 14, 0)}px`;
    tip.style.left = "0";
    tip.style.left = beside(event.clientX, tip.offsetWidth, innerWidth);
    tip.style.top = beside(event.clientY, tip.offsetHeight, innerHeight);
  };
  for (const type of ["pointermove", "pointerdown", "pointerleave"]) svg.addEventListener(type, point);
}

function offerColours() {
  const { colours, shades } = JSON.parse(document.getElementById("shades").textContent);
  for (const choice of document.getElementsByName("colour")) {
    choice.addEventListener("change", () => {
      shades[choice.value].forEach((shade, edge) => {
        document.getElementById(`edge-${edge}`).setAttribute("color", colours.at(shade));
      });
      for (const key of document.querySelectorAll(".key")) key.hidden = key.dataset.by !== choice.value;
    });
  }
}

function offerZoom(svg) {
  const view = svg.viewBox.baseVal;
  const { width, height } = view;
  const moveTo = (x, y) => {
    view.x = Math.min(Math.max(x, 0), width - view.width);
    view.y = Math.min(Math.max(y, 0), height - view.height);
  };
  const zoom = (factor, x = view.x + view.width / 2, y = view.y + view.height / 2) => {
    const share = Math.min(Math.max(view.width / width / factor, 1 / 200), 1);
    const change = (share * width) / view.width;
    view.width = share * width;
    view.height = share * height;
    moveTo(x - (x - view.x) * change, y - (y - view.y) * change);
    svg.style.setProperty("--k", share ** 0.85);
    svg.classList.toggle("zoomed", share < 1);
  };
  for (const button of document.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => zoom(Number(button.dataset.zoom)));
  }
  const zoomAt = (event, factor) => {
    event.preventDefault();
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    zoom(factor, at.x, at.y);
  };
  svg.addEventListener("dblclick", (event) => zoomAt(event, 2));
  svg.addEventListener("wheel", (event) => event.ctrlKey && zoomAt(event, event.deltaY < 0 ? 1.25 : 0.8));
  svg.addEventListener("pointermove", (event) => {
    const scale = svg.getScreenCTM().a;
    if (event.buttons === 1) moveTo(view.x - event.movementX / scale, view.y - event.movementY / scale);
  });
}

document.querySelectorAll("table.grid").forEach(makeSortable);
const network = document.getElementById("network");
if (network) {
  document.querySelector(".tools").hidden = false;
  showValues(network);
  offerColours();
  offerZoom(network);
}
