const [gene1, gene2] = DATA.genes;
const { chosen } = DATA;
const hasCases = DATA.cases !== null;
const subject = [DATA.trait, gene1.name, gene2.name];
const chosenText = snpPairText(chosen.snps, chosen.alleles);
const sizeColumn = effectColumn(hasCases ? "odds ratio (95%)" : "effect ± SE", (row) => row.effect, () => hasCases);
const finding = `For ${DATA.trait}: ${DATA.finding}`;
addHeading(`Spa3G ${DATA.version} · one pair in depth`, `${gene1.name} × ${gene2.name}`, finding, DATA.warnings);
addTiles([
  [effectText(chosen.effect, hasCases), `${hasCases ? "odds ratio" : "effect"} of ${shorten(chosenText, 60)}`],
  [count(DATA.samples), hasCases ? `samples, ${d3.format(".1%")(DATA.cases / DATA.samples)} of them cases` : "samples"],
  [`${count(gene1.snps)} × ${count(gene2.snps)}`, "SNPs"],
  countTile(DATA.sharedSnps, "shared SNP"),
  [fixed(DATA.maxR2, 2), "largest r² between the genes"],
  DATA.heritability !== null && [fixed(DATA.heritability, 2), `heritability, ${DATA.heritabilityBasis}`],
  DATA.heritability !== null && [fixed(DATA.varianceRatio, 2), "variance ratio"],
]);

const row = addRow();
addMeansPlot(row, {
  id: "genotype-means",
  title: hasCases ? "Share of cases by genotype" : "Trait means by genotype",
  subject,
  cells: chosen.means,
  snps: chosen.snps,
  alleles: chosen.alleles,
  axisTitle: hasCases ? "Share of cases" : `Mean ${shorten(DATA.trait, 50)}`,
  lead: chosen.areNamed ? "For the SNPs of --snps." : "For the best pair of SNPs, whose effect that choice inflates.",
});
addHeatMap(row, subject);
if (DATA.curve) addCurvePlot(row, { trait: DATA.trait, points: DATA.curve, hasCases });
addTable(row, {
  id: "parts",
  title: "Parts of the interaction",
  rows: chosen.parts,
  columns: [textColumn("part", (part) => part.name), sizeColumn, pColumn("p", (part) => part.effect.score)],
  note:
    `For ${chosenText}. An additive term counts the allele, and a dominance term is 1 for a heterozygote. ` +
    "The parts are fitted together. One is NA where the genotypes cannot show it, as dominance in inbred lines.",
});
if (chosen.by) {
  const lines = chosen.strata.map((stratum) => ({ ...stratum, label: stratum.name }));
  addForestPlot(row, {
    id: "strata",
    title: `The effect by ${chosen.by}`,
    subject,
    caption:
      `For ${chosenText} in every stratum. ` +
      `Cochran's test of a difference between them gives p ${pText(chosen.acrossStrata.heterogeneity)}.`,
    lines: [...lines, { label: "Pooled", effect: chosen.acrossStrata.effect, isPooled: true }],
    isLogOdds: hasCases,
  });
}

addTable(main, {
  id: "snp-pairs",
  title: "SNP pairs",
  rows: DATA.snpPairs,
  columns: [
    ...[0, 1].flatMap((side) => [
      textColumn(`snp${side + 1}`, (pair) => pair.snps[side]),
      textColumn(`allele${side + 1}`, (pair) => pair.alleles[side]),
    ]),
    numberColumn("r²", (pair) => pair.r2, d3.format(".2f")),
    pColumn("p_interaction", (pair) => pair.score),
    sizeColumn,
  ],
  note:
    "Each is a regression on two SNPs and their product under the robust test's model, " +
    `not corrected for the ${plural(DATA.snpPairCount, "pair")}. snp_pairs.tsv has ` +
    (DATA.snpPairsWritten < DATA.snpPairCount ? `the best ${count(DATA.snpPairsWritten)}.` : "them all."),
});

const below = addRow();
addTable(below, {
  id: "tests",
  title: "Tests",
  rows: DATA.tests,
  columns: [
    textColumn("test", (test) => test.hypothesis),
    textColumn("method", (test) => test.method),
    pColumn("p", (test) => test.score),
  ],
  note:
    "None is corrected for the number of gene pairs. " +
    (DATA.hasKernels
      ? "The single-SNP regression is corrected for the number of SNP pairs."
      : "The tests on the full kernels were skipped; --kernel-fits always makes them."),
});
if (DATA.fits.length) {
  addTable(below, {
    id: "fits",
    title: "REML fits",
    rows: DATA.fits,
    columns: [
      textColumn("model", (fit) => fit.name + (fit.converged ? "" : " (not converged)")),
      ...["sigma2", "tau1", "tau2", "tau3"].map((name, index) =>
        numberColumn(name, (fit) => fit.variances[index], d3.format(".3~g")),
      ),
      numberColumn("log-likelihood", (fit) => fit.logLikelihood, d3.format(".2f")),
    ],
    note:
      `tau1 belongs to ${gene1.name}, tau2 to ${gene2.name} and tau3 to their interaction. ` +
      `blups.tsv has each sample's m1, m2 and m12 under the full model.`,
  });
}

addCard(main, "other-scan", "In another kind of scan").append("p").text(DATA.otherFinding);

const options = addCard(main, "options", "Options");
options.append("pre").text(["spa3g", ...DATA.command].map(shellWord).join(" "));
options
  .append("p")
  .attr("class", "note")
  .text(`Background genes, whose large main effects were taken out: ${DATA.background.join(", ") || "none"}.`);
