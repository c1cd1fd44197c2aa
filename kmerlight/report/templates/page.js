// Only conveniences: without this script a page still shows everything.
"use strict";

function download(figure, blob, extension) {
  const subject = document.querySelector("h1").textContent.replace(/[^\p{L}\p{N}._-]+/gu, "_");
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = `${subject.slice(-60)}-${figure.dataset.name}.${extension}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

async function saveAsPng(figure, svg) {
  const sharpness = 3;
  const picture = new Image();
  picture.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await picture.decode();
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = [sharpness * picture.width, sharpness * picture.height];
  canvas.getContext("2d").drawImage(picture, 0, 0, canvas.width, canvas.height);
  canvas.toBlob((blob) => download(figure, blob, "png"));
}

function saveAsSvg(figure, svg) {
  download(figure, new Blob([svg], { type: "image/svg+xml" }), "svg");
}

// Outside its page, a plot must say itself whose it is. The run's other plots have the names in their legends.
function withNames(figure) {
  const svg = figure.querySelector("svg").cloneNode(true);
  const numbered = figure.dataset.name === "identity" ? [...document.querySelectorAll("#closest tbody th")] : [];
  const sources = numbered.length || document.getElementById("samples") ? numbered : [document.querySelector("h1")];
  const [width, top] = ["width", "height"].map((side) => Number(svg.getAttribute(side)));
  const columns = sources.length > 24 ? 2 : 1;
  const rows = Math.ceil(sources.length / columns);
  sources.forEach((source, number) => {
    const line = svg.appendChild(document.createElementNS(svg.namespaceURI, "text"));
    const place = { x: 12 + (Math.floor(number / rows) * width) / columns, y: top + 12 + 15 * (number % rows) };
    for (const [name, value] of Object.entries({ ...place, "font-size": 11, class: "name" })) line.setAttribute(name, value);
    const [name, most] = [source.textContent, 64 / columns];
    line.textContent = name.length > most ? `${name.slice(0, most / 2 - 1)}…${name.slice(-most / 2)}` : name;
  });
  const height = top + 15 * rows + 4;
  const backdrop = document.createElementNS(svg.namespaceURI, "rect");
  for (const [name, value] of Object.entries({ width, height, fill: "#fff", class: "name" })) backdrop.setAttribute(name, value);
  svg.prepend(backdrop);
  svg.setAttribute("height", height);
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  return svg;
}

function offerToSave(figure) {
  for (const [format, save] of [["SVG", saveAsSvg], ["PNG", saveAsPng]]) {
    const button = document.createElement("button");
    button.type = "button";
    button.textContent = `Save as ${format}`;
    button.addEventListener("click", () => save(figure, new XMLSerializer().serializeToString(withNames(figure))));
    figure.append(button);
  }
}

function offerToCopy(command) {
  const button = document.createElement("button");
  button.type = "button";
  button.textContent = "Copy";
  button.setAttribute("aria-label", `Copy the command for ${command.parentElement.previousElementSibling.textContent}`);
  button.addEventListener("click", async () => {
    getSelection().selectAllChildren(command);
    try {
      await navigator.clipboard.writeText(command.textContent);
      button.textContent = "Copied";
    } catch {
      // A page that is served without HTTPS has no clipboard object.
      button.textContent = document.execCommand("copy") ? "Copied" : "Selected";
    }
    setTimeout(() => (button.textContent = "Copy"), 2000);
  });
  command.after(button);
}

function showOnePanel(picker) {
  const buttons = [...picker.querySelectorAll("button")];
  const show = (chosen) => {
    for (const button of buttons) {
      button.setAttribute("aria-pressed", button === chosen);
      document.getElementById(button.getAttribute("aria-controls")).hidden = button !== chosen;
    }
  };
  for (const button of buttons) button.addEventListener("click", () => show(button));
  show(picker.querySelector("[aria-pressed=true]"));
  picker.hidden = false;
}

function sortByHeadings(table) {
  const headings = [...table.tHead.rows[0].cells];
  const body = table.tBodies[0];
  const rows = [...body.rows];
  const compareText = new Intl.Collator("en", { numeric: true }).compare;
  const sortKey = (cell) => {
    if (cell.dataset.value) return Number(cell.dataset.value);
    return cell.matches("th, .text") ? cell.textContent : null;
  };
  headings.forEach((heading, column) => {
    heading.addEventListener("click", () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      const keyed = rows.map((row) => [sortKey(row.cells[column]), row]);
      keyed.sort(([a], [b]) => {
        if (a === null || b === null) return (a === null) - (b === null); // unknowns last, either way
        return sign * (typeof a === "number" ? a - b : compareText(a, b));
      });
      body.replaceChildren();
      for (const [, row] of keyed) body.append(row);
      for (const other of headings) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    });
  });
}

function keepHeadingsInSight(box) {
  new ResizeObserver(() => box.classList.toggle("fits", box.firstElementChild.offsetWidth <= box.clientWidth)).observe(box);
}

document.querySelectorAll(".scroll.whole").forEach(keepHeadingsInSight);
document.querySelectorAll("figure").forEach(offerToSave);
document.querySelectorAll(".commands code").forEach(offerToCopy);
document.querySelectorAll(".picker").forEach(showOnePanel);
document.querySelectorAll("table.sortable").forEach(sortByHeadings);
