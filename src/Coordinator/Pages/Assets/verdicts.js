// What the hits past the significance threshold are worth.
const verdictColumn = {
  title: "verdict",
  hint: "Only a supported hit is a finding",
  value: (pair) =>
    PAST_THRESHOLD.includes(pair.verdict) ? PAST_THRESHOLD.indexOf(pair.verdict) : PAST_THRESHOLD.length,
  text: (pair) => pair.verdict,
  render: (cell, pair) => verdictBadge(cell, pair.verdict),
};

// False if no row has a reason.
const reasonColumn = (rows) =>
  rows.some((pair) => pair.reason) && {
    title: "reason",
    hint: "The rule that decided the verdict",
    text: (pair) => pair.reason?.name ?? "",
    render: (cell, pair) => cell.attr("title", pair.reason?.meaning).text(pair.reason?.name ?? ""),
  };

const scaleSentence = (signals) =>
  signals ? ` ${plural(signals, "signal")} ${signals === 1 ? "depends" : "depend"} on the trait's scale.` : "";
const scaleTile = (signals) => signals > 0 && countTile(signals, "scale-dependent signal");

function unsupportedSentence(counts) {
  const others = PAST_THRESHOLD.slice(1).filter((verdict) => counts[verdict] > 0);
  const parts = others.map(
    (verdict) => `${count(counts[verdict])} ${verdict === "scale" ? "scale-dependent" : verdict}`,
  );
  return others.length ? ` Gene pairs past the threshold but not supported: ${parts.join(", ")}.` : "";
}

// A test that did not run is no negative result.
function findingUnlessUntested(traits, finding) {
  const [untestable, pairs] = [d3.sum(traits, (trait) => trait.untestable), d3.sum(traits, (trait) => trait.pairs)];
  if (untestable === pairs) return "No pair could be tested for interaction.";
  const untested = `${count(untestable)} of ${plural(pairs, "gene pair")} could not be tested for interaction.`;
  return untestable ? `${finding} ${untested}` : finding;
}

function addVerdicts(counts, hitsByReason, background) {
  const card = addCard(main, "verdicts", "Gene pairs past the threshold, by verdict");
  const body = card.append("table").attr("class", "prose").append("tbody");
  for (const verdict of PAST_THRESHOLD) {
    const line = body.append("tr");
    verdictBadge(line.append("td"), verdict);
    line.append("td").attr("class", "number").text(count(counts[verdict]));
    const meaning = line.append("td").text(meaningOf(verdict));
    for (const reason of REASONS.filter((one) => one.verdict === verdict && hitsByReason[one.name])) {
      const note = meaning.append("p").attr("class", "reason");
      note.append("b").text(`${reason.name}, ${plural(hitsByReason[reason.name], "gene pair")}. `);
      note.append("span").text(reason.meaning);
    }
  }

  if (background) card.append("p").attr("class", "note").text(background);
}

function backgroundNote(trait) {
  if (!trait.background) return null;
  return trait.background.length
    ? `Background genes, whose large main effects were taken out first: ${trait.background.map(placedName).join(", ")}.`
    : "No gene has a main effect large enough for the background.";
}

function addPower(sentence, trait) {
  if (!sentence) return;
  const card = addCard(main, "power", "What this scan could have found");
  card.append("p").text(sentence);
  if (!trait) return;
  const leads = trait.leads.length
    ? ` Lead genes have a significant main effect, and are the best of their signal: ${listOfLeads(trait.leads)}.`
    : " There are no lead genes.";
  card.append("p").attr("class", "note").text(`The threshold is ${trait.thresholds}.${leads}`);
}

const MOST_LEADS_NAMED = 60;
const listOfLeads = (leads) =>
  leads.slice(0, MOST_LEADS_NAMED).map(placedName).join(", ") +
  (leads.length > MOST_LEADS_NAMED ? ` and ${count(leads.length - MOST_LEADS_NAMED)} more` : "");
