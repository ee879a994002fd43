// Loads the rest of the page, and says why if that fails: a library can throw as it loads.

// uPlot gives navigator.language to Intl, which refuses a system's "C", "en_US" or "".
try {
  new Intl.NumberFormat(navigator.language);
} catch {
  Object.defineProperty(navigator, "language", { value: "en-US" });
}

// Caught here, since on file:// WebKit tells an error listener only "Script error."
import("./start").catch((error) => {
  const alert = document.createElement("p");
  alert.setAttribute("role", "alert");
  alert.textContent = `Tallycheck cannot start. Try a current Chrome, Edge or Firefox. The browser said: ${error}`;
  const root = document.getElementById("app");
  root?.querySelector("[role=status]")?.remove();
  (root?.querySelector("main") ?? root)?.append(alert);
  reportError(error);
});
