// Imported first, since a library can throw as it loads.

function showLoadError({ message }: ErrorEvent): void {
  const loading = document.querySelector("#app [role=status]");
  loading?.setAttribute("role", "alert");
  loading?.replaceChildren(
    `Tallycheck cannot start. Try a current Chrome, Edge or Firefox. The browser said: ${message}`,
  );
}
addEventListener("error", showLoadError);

/** From here on the views report their own errors. */
export function loaded(): void {
  removeEventListener("error", showLoadError);
}

// uPlot gives navigator.language to Intl, which refuses a system's "C", "en_US" or "".
try {
  new Intl.NumberFormat(navigator.language);
} catch {
  Object.defineProperty(navigator, "language", { value: "en-US" });
}
