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

function offerToSave(figure) {
  for (const [format, save] of [["SVG", saveAsSvg], ["PNG", saveAsPng]]) {
    const button = document.createElement("button");
    button.type = "button";
    button.textContent = `Save as ${format}`;
    button.addEventListener("click", () => save(figure, new XMLSerializer().serializeToString(figure.querySelector("svg"))));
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

document.querySelectorAll("figure").forEach(offerToSave);
document.querySelectorAll(".commands code").forEach(offerToCopy);
document.querySelectorAll(".picker").forEach(showOnePanel);
document.querySelectorAll("table.sortable").forEach(sortByHeadings);
