function addMethods() {
  const card = addCard(main, "methods", "Methods");
  card.append("p").text(DATA.methods);
  card.append("p").text(DATA.citation);
  card.append("pre").text(["spa3g", ...DATA.command].map(shellWord).join(" "));
  const details = card.append("details");
  details.append("summary").text("What was read, matched and dropped");
  details.append("pre").text(DATA.inputLog.join("\n"));
  if (DATA.droppedGenes.length) details.append("pre").text(`All dropped genes: ${DATA.droppedGenes.join(", ")}`);
}

// #trait-3 is the third trait, so that links and the browser's history work.
function show() {
  const trait = traits.length === 1 ? traits[0] : traits[Number(location.hash.replace("#trait-", "")) - 1];
  main.text("");
  tooltip.attr("hidden", "");
  if (trait) showTrait(trait);
  else showOverview();
  addMethods();
}

addEventListener("hashchange", () => {
  show();
  scrollTo(0, 0);
});
show();
