// Every page works without this file; it only saves clicks.

// A checkbox marked data-select-all sets all the others in its table.
document.addEventListener("change", ({ target }) => {
  if (!target.matches("[data-select-all]")) return;
  for (const box of target.closest("table").querySelectorAll("tbody input[type=checkbox]")) {
    box.checked = target.checked;
  }
});

// A dialog that acts on the ticked rows says how many they are, and does not open for none.
function countSelected() {
  const count = document.querySelectorAll("input[form=selection]:checked").length;
  const dialog = document.querySelector("#selection")?.closest("dialog");
  if (!dialog) return;
  document.querySelector(`[popovertarget="${dialog.id}"]`).disabled = count === 0;
  dialog.querySelector("[data-selected]").textContent = `${count} selected.`;
}
document.addEventListener("change", countSelected);
window.addEventListener("pageshow", countSelected);

// An opened dialog puts the cursor in its first field.
document.addEventListener("toggle", ({ target, newState }) => {
  if (newState === "open" && target.matches("dialog")) {
    target.querySelector("textarea, select, input:not([type=hidden]), button").focus();
  }
}, true);
