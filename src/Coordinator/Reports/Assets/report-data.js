// Unpacks the arrays that ScanReport.cs writes. Every p-value of a pair is a score, or null for NA.
const LEVELS = [DATA.significant, "suggestive", "nominal", "none", "NA"];
const STATUSES = ["screened", "ok", "untestable", "not_converged", "untestable", "failed", "failed"];
const VERDICTS = ["NA", "none", "linked", "fragile", "scale", "supported"];
const PAST_THRESHOLD = ["supported", "linked", "fragile", "scale"];
const isRobust = DATA.interaction === "p_robust";
const isOmnibus = DATA.leading === "p_adjusted";
const THRESHOLD_NAME = isOmnibus ? "the threshold of pairs without lead genes" : "Bonferroni";
const THRESHOLD_LABEL = isOmnibus ? "No leads" : "Bonferroni";
const isSupported = (pair) => pair.verdict === "supported";
const meaningOf = (verdict) => DATA.meanings[PAST_THRESHOLD.indexOf(verdict)];
const NOMINAL = LEVELS.indexOf("nominal");

// A window has the names of the genes inside it.
const genes = DATA.genes.map(([name, chromosome, start, ...inside], rank) => ({
  name,
  chromosome,
  start,
  inside,
  rank,
}));
const hasPositions = genes.some((gene) => gene.chromosome !== null);
const chromosomeLabel = (chromosome) => (chromosome === null ? "?" : chromosome.replace(/^chr(?=.)/i, ""));
const chromosomes = d3
  .groups(genes, (gene) => gene.chromosome)
  .map(([name, members]) => ({ label: chromosomeLabel(name), start: members[0].rank, end: members.at(-1).rank + 1 }));
const placedName = ({ name, chromosome, inside }) =>
  inside.length
    ? `${name} (${inside.slice(0, 3).join(", ")}${inside.length > 3 ? ` and ${inside.length - 3} more` : ""})`
    : chromosome === null
      ? name
      : `${name} (chr ${chromosomeLabel(chromosome)})`;

// A map's side has these cells, none of which spans two chromosomes.
const BINS = DATA.binStarts.length;
const binOfRank = (rank) => (rank === genes.length ? BINS : d3.bisectRight(DATA.binStarts, rank) - 1);
const binOf = (gene) => binOfRank(gene.rank);

function readPair([rank1, rank2, locusPair, level, ...rest]) {
  const [p_overall, p_overall_paper, p_interaction, p_interaction_paper, p_permutation] = rest;
  const [maxR2, sharedSnps, status, verdict, reason] = rest.slice(5);
  const [p_model = null, p_robust = null, p_rank = null, r2 = null] = rest.slice(10);
  const [p_adjusted = null, p_axes = null, p_snps = null, carriedBy = null] = rest.slice(14);
  const scores = {
    p_overall,
    p_overall_paper,
    p_interaction,
    p_interaction_paper,
    p_permutation,
    p_model,
    p_robust,
    p_rank,
    p_adjusted,
    p_axes,
    p_snps,
  };
  return {
    gene1: genes[rank1],
    gene2: genes[rank2],
    locusPair,
    level,
    scores,
    deciding: scores[DATA.deciding],
    leading: scores[DATA.leading],
    carriedBy,
    interaction: scores[DATA.interaction],
    maxR2,
    sharedSnps,
    status: STATUSES[status],
    verdict: VERDICTS[verdict],
    reason: DATA.reasons[reason - 1],
    r2,
  };
}

function readEffect([snp1, allele1, snp2, allele2, isLogOdds, size, error, means]) {
  const cells =
    means && chunks(means, 5).map(([first, second, samples, mean, error]) => ({ first, second, samples, mean, error }));
  return { snps: [snp1, snp2], alleles: [allele1, allele2], isLogOdds, size, error, cells };
}

function readLocusPair([lead, hits, genes1, start1, end1, genes2, start2, end2, supported, ...rest]) {
  const [signal, index1, index2, effect] = rest;
  return {
    ...readPair(lead),
    hits,
    supported,
    signal,
    effect: effect && readEffect(effect),
    loci: [
      { index: genes[index1], genes: genes1, start: start1, end: end1 },
      { index: genes[index2], genes: genes2, start: start2, end: end2 },
    ],
  };
}

const readSignal = ([lead, adjusted, survivesTraits, hits, locusPairs, doubleCarriers]) => ({
  ...readLocusPair(lead),
  adjusted,
  survivesTraits,
  hits,
  locusPairs,
  doubleCarriers,
});

const chunks = (flat, size) => d3.range(0, flat.length, size).map((start) => flat.slice(start, start + size));
const readCells = (flat) =>
  chunks(flat, 3).map(([low, high, score]) => ({ gene1: genes[low], gene2: genes[high], score }));

function readFigures(figures) {
  return {
    overall: readCells(figures.overall),
    interactions: readCells(figures.interactions),
    quantiles: chunks(figures.quantiles, 2),
    hits: figures.hits.map(readPair),
    geneScores: new Map(chunks(figures.geneTests, 2).map(([rank, score]) => [genes[rank], score])),
  };
}

const readOmnibus = ([thresholds, power, followsThresholds, leads]) => ({
  thresholds,
  power,
  followsThresholds,
  leads: leads.map((rank) => genes[rank]),
});

const traits = DATA.traits.map((packed, index) => {
  const [
    name,
    samples,
    geneCount,
    pairs,
    kept,
    followedUp,
    significant,
    locusPairCount,
    genomeWide,
    suggestive,
    nominal,
    lambda,
    keepP,
    followUpP,
    heritability,
    permutationP,
    supportedLocusPairs,
    untestable,
    thresholdP,
    verdicts,
    background,
    omnibus,
    heritabilityBasis,
    cases,
    signalCount,
    supportedSignals,
    survivingSignals,
    checks,
    signals,
    bestKept,
    locusPairs,
    figures,
  ] = packed;
  const trait = {
    index,
    name,
    samples,
    geneCount,
    pairs,
    kept,
    followedUp,
    significant,
    locusPairCount,
    genomeWide,
    suggestive,
    nominal,
    lambda,
    keepP,
    followUpP,
    heritability,
    heritabilityBasis,
    permutationP,
    supportedLocusPairs,
    untestable,
    cases,
    signalCount,
    supportedSignals,
    survivingSignals,
    ...checks,
    signals: signals.map(readSignal),
    verdicts: Object.fromEntries(d3.zip(PAST_THRESHOLD, verdicts)),
    background: background?.map((rank) => genes[rank]),
    figures,
    omnibus: omnibus && readOmnibus(omnibus),
    threshold: scoreOf(thresholdP),
    bestKept: bestKept.map(readPair),
    locusPairs: locusPairs.map(readLocusPair),
  };
  for (const pair of [...trait.signals, ...trait.locusPairs]) pair.trait = trait;
  trait.top = trait.locusPairs[0] ?? trait.bestKept[0];
  return trait;
});
