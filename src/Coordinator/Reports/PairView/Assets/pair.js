const [gene1, gene2] = DATA.genes;
const testScore = (hypothesis, method) =>
  DATA.tests.find((test) => test.hypothesis === hypothesis && test.method === method)?.score ?? null;

function finding() {
  const robust = testScore("interaction", "robust");
  if (robust === null)
    return (
      `For ${DATA.trait}, the interaction cannot be tested: the product adds nothing to the main effects, ` +
      "or no degrees of freedom are left."
    );
  return (
    `For ${DATA.trait}, the interaction has p_robust = ${pText(robust)}, and is strongest between ` +
    `${DATA.bestSnps.join(" and ")}. ${DATA.verdict} ${DATA.omnibus}`
  );
}

addHeading(`Spa3G ${DATA.version} · one pair in depth`, `${gene1.name} × ${gene2.name}`, finding(), DATA.warnings);
addTiles([
  [count(DATA.samples), "samples"],
  [`${count(gene1.snps)} × ${count(gene2.snps)}`, "SNPs"],
  countTile(DATA.sharedSnps, "shared SNP"),
  [fixed(DATA.maxR2, 2), "largest r² between the genes"],
  DATA.heritability !== null && [fixed(DATA.heritability, 2), `heritability, ${DATA.heritabilityBasis}`],
]);

const row = addRow();
addMeansPlot(row, {
  id: "genotype-means",
  title: "Trait means by genotype",
  cells: DATA.means,
  snps: DATA.bestSnps,
  alleles: DATA.countedAlleles,
  axisTitle: `Mean ${shorten(DATA.trait, 50)}`,
  lead: "For the best pair of SNPs.",
});
addTable(row, {
  id: "snp-pairs",
  title: "SNP pairs",
  rows: DATA.snpPairs,
  columns: [
    textColumn("snp1", (pair) => pair.first),
    textColumn("snp2", (pair) => pair.second),
    numberColumn("r²", (pair) => pair.r2, d3.format(".2f")),
    pColumn("p_interaction", (pair) => pair.score),
  ],
  note:
    `Each is a regression on two SNPs and their product under the robust test's model, ` +
    `not corrected for the ${plural(DATA.snpPairCount, "pair")}. snp_pairs.tsv has them all.`,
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
