// What the reports of a scan, of gxe and of hubs share: the methods, and the way from one trait to another.
function addMethods() {
  const card = addCard(main, "methods", "Methods");
  for (const paragraph of DATA.methods.split("\n")) card.append("p").text(paragraph);
  card.append("p").text(DATA.citation);
  card.append("pre").text(["spa3g", ...DATA.command].map(shellWord).join(" "));
  const details = card.append("details");
  details.append("summary").text("What was read, matched and dropped");
  details.append("pre").text(DATA.inputLog.join("\n"));
  if (DATA.droppedGenes.length) details.append("pre").text(`All dropped genes: ${DATA.droppedGenes.join(", ")}`);
}

// #trait-3 is the third trait, so that links and the browser's history work.
function showByHash(all, showOne, showAll, addEnding) {
  function show() {
    const chosen = all.length === 1 ? all[0] : all[Number(location.hash.replace("#trait-", "")) - 1];
    main.text("");
    tooltip.attr("hidden", "");
    if (chosen) showOne(chosen);
    else showAll();
    addEnding();
  }

  addEventListener("hashchange", () => {
    show();
    scrollTo(0, 0);
  });
  show();
}
