// Every page works without this file; it only saves clicks.

// A checkbox marked data-select-all sets all the others in its table.
document.addEventListener("change", ({ target }) => {
  if (!target.matches("[data-select-all]")) return;
  for (const box of target.closest("table").querySelectorAll("tbody input[type=checkbox]")) {
    box.checked = target.checked;
  }
});

// An opened dialog puts the cursor in its first field.
document.addEventListener("toggle", ({ target, newState }) => {
  if (newState === "open" && target.matches("dialog")) {
    target.querySelector("textarea, select, input:not([type=hidden]), button").focus();
  }
}, true);
