// A hand-over form sends itself, except when the person came back to it with the Back button.
if (performance.getEntriesByType("navigation")[0]?.type !== "back_forward") {
  document.querySelector("form[data-submit]")?.submit();
}
