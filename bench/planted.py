"""Traits with planted interactions on real genes, and scans of them at a human genome's threshold."""
import itertools
import json
import shutil
from pathlib import Path

import numpy

from mosaics import cohort, read_table
from null_traits import COMMON, Genotypes, standard, write_table
from process import measure
from table import options

# 0.05 over the pairs of 17,442 genes.
THRESHOLD = 3.3e-10


class Panel:
    """Pairs of genes with a common SNP each, on different chromosomes. No gene is in two."""

    def __init__(self, genotypes, genes, count, seed, frequencies=(COMMON, 0.5)):
        self.genotypes = genotypes
        self.random = numpy.random.default_rng(seed)
        self.samples = len(genotypes.samples)
        self.snps, self.causal, self.pairs = {}, {}, []
        waiting = []
        for name in self.random.permutation(list(genes)):
            snps = [index for index in genes[name] if genotypes.dosages(index).std() > 0]
            causal = [index for index in snps if frequencies[0] <= self.frequency(index) <= frequencies[1]]
            if causal:
                self.snps[name], self.causal[name] = snps, causal
                self.match(name, waiting)
            if len(self.pairs) == count:
                break
        self.genes = [gene for pair in self.pairs for gene in pair]
        lines = (f"{gene} {genotypes.names[index]}\n" for gene in self.genes for index in self.snps[gene])
        Path("panel.setid").write_text("".join(lines))

    def frequency(self, index):
        return self.genotypes.dosages(index).mean() / 2

    def chromosome(self, gene):
        return self.genotypes.places[self.snps[gene][0]][0]

    def match(self, gene, waiting):
        partner = next((other for other in waiting if self.chromosome(other) != self.chromosome(gene)), None)
        if partner is None:
            waiting.append(gene)
        else:
            waiting.remove(partner)
            self.pairs.append((partner, gene))

    def centred(self, index):
        dosages = self.genotypes.dosages(index)
        return dosages - dosages.mean()

    def product(self, pair):
        """Of the centred allele counts of one common SNP in each gene."""
        first, second = (self.centred(self.random.choice(self.causal[gene])) for gene in pair)
        return first * second

    def one_snp_pair(self, pair):
        return standard(self.product(pair))

    def spread(self, pair):
        """The paper's model: every product of two SNPs has a small normal effect."""
        first, second = (numpy.array([self.centred(index) for index in self.snps[gene]]) for gene in pair)
        effects = self.random.normal(size=(len(first), len(second)))
        return standard(((effects.T @ first) * second).sum(axis=0))

    def normal(self):
        return self.random.normal(size=self.samples)

    def skewed(self):
        return standard(numpy.exp(self.normal()))

    def disease(self, log_odds, prevalence):
        liability = log_odds + self.random.logistic(size=self.samples)
        return (liability > numpy.quantile(liability, 1 - prevalence)).astype(float)

    def scan(self, traits, *arguments, all_pairs=True):
        """Each trait's supported pairs, and its summary. A list has no lead genes, so every pair has THRESHOLD."""
        pairs = list(itertools.combinations(self.genes, 2)) if all_pairs else self.pairs
        Path("pairs.txt").write_text("".join(f"{first} {second}\n" for first, second in pairs))
        write_table("traits.txt", self.genotypes, traits)
        inputs = ["--bfile", self.genotypes.prefix, "--genes", "panel.setid", "--pairs", "pairs.txt"]
        inputs += ["--pheno", "traits.txt", "--all-traits", "--minus-nine", "value"]
        alpha = ["--alpha", str(THRESHOLD * len(pairs))]
        measure([options.spa3g, "scan", *inputs, *alpha, *arguments, "--threads", "2", "--out", "run"])
        supported = [set() for _ in traits]
        for hit in read_table(Path("run/hits.tsv").read_text()):
            if hit["verdict"] == "supported":
                supported[int(hit["trait"][1:])].add(frozenset((hit["gene1"], hit["gene2"])))
        summaries = json.loads(Path("run/summary.json").read_text())["traits"]
        shutil.rmtree("run")
        return supported, summaries


def genes_in_ranges(genotypes, path):
    chromosomes, positions = map(numpy.array, zip(*genotypes.places))
    genes = {}
    for chromosome, start, end, name in map(str.split, Path(path).read_text().splitlines()):
        inside = numpy.flatnonzero((positions >= int(start)) & (positions <= int(end)))
        genes[name] = inside[chromosomes[inside] == chromosome]
    return genes


def genes_in_sets(genotypes, path):
    places = {name: index for index, name in enumerate(genotypes.names)}
    genes = {}
    for gene, snp in map(str.split, Path(path).read_text().splitlines()):
        genes.setdefault(gene, []).append(places[snp])
    return genes


def mosaic_panel(samples, pairs, seed, **more):
    cohort(2, samples)
    genotypes = Genotypes("cohort")
    return Panel(genotypes, genes_in_ranges(genotypes, "cohort.genes.txt"), pairs, seed, **more)
