function show(verdict) {
  for (const button of document.querySelectorAll("#filter button")) {
    button.setAttribute("aria-pressed", button.dataset.verdict === verdict);
  }
  for (const claim of document.querySelectorAll(".claim")) {
    claim.hidden = verdict !== "" && claim.dataset.verdict !== verdict;
  }
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("#filter button");
  if (button) show(button.dataset.verdict);
  // A link to a claim that is filtered out would lead nowhere.
  const link = event.target.closest('a[href^="#"]');
  if (link && document.getElementById(link.hash.slice(1))?.hidden) show("");
});
