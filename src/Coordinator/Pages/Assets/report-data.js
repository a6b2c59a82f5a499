// Reads the tables of ReportTables.cs. Every p-value of a pair is a score, or null for NA.
const LEVELS = DATA.levels;
const PAST_THRESHOLD = Object.keys(DATA.meanings);
const REASONS = DATA.reasons.filter(Boolean);
const isRobust = DATA.interaction === "p_robust";
const isOmnibus = DATA.leading === "p_adjusted";
const THRESHOLD_NAME = isOmnibus ? "their pair's threshold" : "Bonferroni";
const isSupported = (pair) => pair.verdict === "supported";
const meaningOf = (verdict) => DATA.meanings[verdict];
const NOMINAL = LEVELS.indexOf("nominal");

// A row as an object with its table's columns; and the same for many rows whose cells stand in one list.
function rowOf(table, cells, start = 0) {
  return Object.fromEntries(DATA.columns[table].map((name, place) => [name, cells[start + place] ?? null]));
}
const rowsOf = (table, cells) =>
  d3.range(0, cells.length, DATA.columns[table].length).map((start) => rowOf(table, cells, start));

// A window has the names of the genes inside it.
const genes = DATA.genes
  .map((cells) => rowOf("gene", cells))
  .map((gene, rank) => ({ ...gene, inside: gene.inside ?? [], rank }));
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

const withGenes = (row) => ({ ...row, gene1: genes[row.gene1], gene2: genes[row.gene2] });

function readPair(cells) {
  const row = rowOf("pair", cells);
  return {
    ...withGenes(row),
    scores: row,
    deciding: row[DATA.deciding],
    leading: row[DATA.leading],
    interaction: row[DATA.interaction],
    status: DATA.statuses[row.status],
    verdict: DATA.verdicts[row.verdict],
    reason: DATA.reasons[row.reason],
  };
}

function readEffect(cells) {
  const effect = rowOf("effect", cells);
  return { ...effect, cells: effect.cells && rowsOf("mean", effect.cells) };
}

function readLocusPair(cells) {
  const { lead, loci, effect, ...row } = rowOf("locusPair", cells);
  return {
    ...readPair(lead),
    ...row,
    effect: effect && readEffect(effect),
    loci: rowsOf("locus", loci).map((locus) => ({ ...locus, index: genes[locus.index] })),
  };
}

function readSignal(cells) {
  const { lead, ...row } = rowOf("signal", cells);
  return { ...readLocusPair(lead), ...row };
}

function readFigures(figures) {
  return {
    overall: rowsOf("cell", figures.overall).map(withGenes),
    interactions: rowsOf("cell", figures.interactions).map(withGenes),
    quantiles: rowsOf("quantile", figures.quantiles).map(({ expected, observed }) => [expected, observed]),
    sampled: rowsOf("quantile", figures.sampled).map(({ expected, observed }) => [expected, observed]),
    hits: figures.hits.map(readPair),
    geneScores: new Map(rowsOf("geneTest", figures.geneTests).map(({ gene, score }) => [genes[gene], score])),
  };
}

// For pairs with no lead gene, one and two, as far as the trait has them.
function thresholdLines(thresholds) {
  const alone = isOmnibus ? "Threshold" : "Bonferroni";
  const names = thresholds.length > 1 ? ["No lead gene", "One lead gene", "Two lead genes"] : [alone];
  const dashes = ["4 3", "9 3", "9 3 2 3"];
  return thresholds
    .map(scoreOf)
    .map((score, leads) => ({ label: `${names[leads]}, ${pText(score)}`, score, dashes: dashes[leads] }));
}

function thresholdOf(trait, { gene1, gene2 }) {
  const leads = [gene1, gene2].filter((gene) => trait.leads?.includes(gene));
  return trait.thresholdLines[leads.length].score;
}

const traits = DATA.traits.map((cells, index) => {
  const row = rowOf("trait", cells);
  const trait = {
    ...row,
    index,
    threshold: scoreOf(row.thresholdP),
    thresholdLines: thresholdLines([row.thresholdP, ...(row.leadThresholds ?? [])]),
    verdicts: rowOf("verdicts", row.verdicts),
    background: row.background?.map((rank) => genes[rank]),
    leads: row.leads?.map((rank) => genes[rank]),
    signals: row.signals.map(readSignal),
    bestKept: row.bestKept.map(readPair),
    locusPairs: row.locusPairs.map(readLocusPair),
  };
  for (const pair of [...trait.signals, ...trait.locusPairs]) pair.trait = trait;
  trait.top = trait.locusPairs[0] ?? trait.bestKept[0];
  return trait;
});
