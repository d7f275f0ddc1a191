// Every page works without this. It adds keys, a sign of work, and buttons that copy or move.
const BUSY_AFTER_MS = 400;
const busy = document.getElementById("busy");
let sent = false;

document.documentElement.classList.add("scripted");

addEventListener("keydown", (event) => {
  const typing = event.target.matches("input, select, textarea");
  // A key that is held down must not answer the next question too.
  if (typing || sent || event.repeat || event.ctrlKey || event.altKey || event.metaKey) return;
  for (const button of document.querySelectorAll("[data-keys]")) {
    if (button.dataset.keys.split(" ").includes(event.key.toLowerCase())) {
      event.preventDefault();
      button.click();
      return;
    }
  }
});

addEventListener("submit", (event) => {
  sent = true;
  event.submitter?.classList.add("pressed");
  setTimeout(() => (busy.hidden = !sent), BUSY_AFTER_MS);
});

// The back button may bring a page out of memory, whatever its headers said.
addEventListener("pageshow", (event) => event.persisted && location.reload());

for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
    const field = document.getElementById(button.dataset.copy);
    field.select();
    try {
      await navigator.clipboard.writeText(field.value);
      button.textContent = "Copied";
    } catch {
      // Without TLS, only loopback has the clipboard.
      button.textContent = document.execCommand("copy") ? "Copied" : "Selected";
    }
  });
}

for (const button of document.querySelectorAll("[data-raise]")) {
  button.addEventListener("click", () => {
    const level = button.parentElement;
    level.previousElementSibling?.before(level);
    level.parentElement.querySelectorAll("input").forEach((field, at) => (field.value = at + 1));
    button.focus();
  });
}
