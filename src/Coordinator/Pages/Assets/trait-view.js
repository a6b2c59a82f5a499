// Two curves that are never joined: the kept pairs at their ranks among all pairs, and the sample that gives λ.
function addPairQuantiles(parent, trait, { quantiles, sampled }) {
  const sampledTest = isOmnibus ? "components' test" : DATA.deciding;
  const lines = [...trait.thresholdLines];
  if (trait.permutationP > 0) {
    const score = scoreOf(trait.permutationP);
    lines.push({ label: `Permutations, ${pText(score)}`, score, dashes: "1 3" });
  }

  addQuantilePlot(parent, {
    subject: [trait.name],
    caption:
      `The kept pairs have ${DATA.deciding} at their ranks among all pairs. λ belongs to a seeded sample of pairs` +
      (isOmnibus ? ", which has the test of the principal components alone. " : ". ") +
      "Pairs share genes, so one true main effect lifts a long stretch of the curve.",
    curves: [
      { label: `Sample, ${sampledTest}: λ = ${fixed(trait.lambda, 2)}`, points: sampled, fill: COLOR.grey },
      { label: `Kept pairs, ${DATA.deciding}`, points: quantiles, fill: COLOR.blue },
    ],
    lines,
    ifEmpty: "No pair could be tested.",
  });
}

const KICKER = `Spa3G ${DATA.version} · gene-by-gene scan`;
const pairName = (pair) => `${placedName(pair.gene1)} with ${placedName(pair.gene2)}`;

// The chromosomes that each hold a gene of most hits.
function hotSpots(trait, hits) {
  if (hits.length < 20 || hits.length !== trait.significant || chromosomes.length < 4) return "";
  const share = (label) =>
    d3.mean(hits, (hit) => [hit.gene1, hit.gene2].some((gene) => chromosomeLabel(gene.chromosome) === label));
  const hot = chromosomes
    .map(({ label }) => label)
    .filter((label) => label !== chromosomeLabel(null) && share(label) > 0.5);
  return hot.length ? `, most of them with a gene on chromosome ${hot.join(" or ")}` : "";
}

function overallFinding(trait, hits) {
  const line = `${DATA.threshold} of the ${DATA.test} (p ≤ ${trait.thresholds})`;
  return trait.significant === 0
    ? `None of ${plural(trait.pairs, "gene pair")} passes ${line}.`
    : `${count(trait.significant)} of ${plural(trait.pairs, "gene pair")} ` +
        `${trait.significant === 1 ? "passes" : "pass"} ${line}${hotSpots(trait, hits)}.`;
}

function supportedFinding(trait) {
  const { top, verdicts } = trait;
  if (trait.followUpP === 0) return "The follow-up was turned off, so no pair has a verdict.";
  const scale = scaleSentence(trait.scaleSignals);
  if (!verdicts.supported) return `No interaction is supported.${scale}${unsupportedSentence(verdicts)}`;
  return (
    `${plural(trait.supportedSignals, "supported signal")}, seen in ${plural(verdicts.supported, "gene pair")}. ` +
    `The strongest is ${pairName(top)}, at ${DATA.leading} = ${pText(top.leading)}.${scale}` +
    unsupportedSentence(verdicts)
  );
}

// The best that is left to tell of, where nothing is supported.
function bestOfTheRest(trait) {
  const { top } = trait;
  if (!top || trait.verdicts.supported) return "";
  if (trait.followedUp === 0) return ` The best is ${pairName(top)}, at p = ${pText(top.deciding)}.`;
  if (top.interaction === null) return " No followed-up pair could be tested for interaction.";
  const levels = [DATA.significant, "only suggestive", "only nominal", "not significant"];
  const worth = PAST_THRESHOLD.includes(top.verdict)
    ? `whose verdict is ${top.verdict}`
    : `which is ${levels[top.level]}`;
  return ` The best hit is ${pairName(top)}, at ${DATA.leading} = ${pText(top.leading)}, ${worth}.`;
}

function showTrait(trait) {
  const figures = trait.figures && readFigures(trait.figures);
  const finding = findingUnlessUntested(
    [trait],
    `${supportedFinding(trait)} ${overallFinding(trait, figures?.hits ?? [])}${bestOfTheRest(trait)}`,
  );
  addHeading(KICKER, trait.name, finding, DATA.warnings);
  if (traits.length > 1)
    main
      .select(".kicker")
      .append("span")
      .text(" · ")
      .append("a")
      .attr("href", "#")
      .text(`all ${count(traits.length)} traits`);
  addTiles([
    countTile(trait.supportedSignals, "supported signal"),
    scaleTile(trait.scaleSignals),
    [count(trait.samples), trait.cases === null ? "samples" : `samples, with ${plural(trait.cases, "case")}`],
    [count(trait.geneCount), "genes"],
    [
      count(trait.followedUp),
      nounFor(trait.followedUp, "hit") + (trait.followedUp ? `, in ${plural(trait.locusPairCount, "locus pair")}` : ""),
    ],

    [fixed(trait.lambda, 2), "inflation (λ)"],
    trait.heritability !== null && [fixed(trait.heritability, 2), `heritability, ${trait.heritabilityBasis}`],
    trait.varianceRatio !== null && [fixed(trait.varianceRatio, 2), "variance ratio"],
    trait.permutationP !== null && [
      pText(scoreOf(trait.permutationP)),
      `permutation threshold (null: ${DATA.permutationNull})`,
    ],
  ]);

  if (trait.signals.length) addSignalTable(trait.signals, trait.signalCount, false);
  if (trait.locusPairs.length) addGeneSearch([trait]);
  addVerdicts(trait.verdicts, trait.hitsByReason, backgroundNote(trait));
  if (trait.curve) addCurvePlot(addRow(), { trait: trait.name, points: trait.curve, hasCases: trait.cases !== null });
  addPower(trait.power, trait);
  if (trait.locusPairs.length) addLocusTable(trait);
  if (figures) {
    const grid = addRow();
    addOverallMap(grid, trait, figures.overall);
    addInteractionMap(grid, trait, figures.interactions);
    addNetwork(grid, trait, figures);
    addPairQuantiles(grid, trait, figures);
  } else {
    const card = addCard(main, "not-drawn", "Figures");
    card
      .append("p")
      .text(
        "To stay small, this file draws only the strongest traits. " +
          "For this one, run the following, with the run's folder for DIR:",
      );
    card.append("pre").text(`spa3g report DIR ${shellWord(`--trait=${trait.name}`)}`);
  }

  if (figures?.hits.length) addHitTable(trait, figures.hits);
  if (trait.bestKept.length) addBestKeptTable(trait);
}
