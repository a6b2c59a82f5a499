"""Large studies whose traits seem to have an interaction and have none, each with a twin that has a true one.

A kind is a function of a random generator. It gives a cohort, further options of the scan, and a function that draws a
trait from the interaction that is to be added on the scale on which the genes act: zero for a null trait.
"""
from pathlib import Path

import numpy

from families import SNPS_IN_GENE, founder_haplotypes, packed
from null_traits import standard

CHROMOSOMES = 20

# Enough pairs for the first pass.
GENES = 460
KINSHIP = ("--kinship", "auto")

# The interaction of a twin joins the first gene with a main effect and one without.
CAUSAL = tuple(range(5, GENES, 35))
PLANTED = (CAUSAL[0], 232)


class Cohort:
    """Its dosages have one row a SNP. Genes lie 5 Mb apart."""

    def __init__(self, dosages):
        self.dosages = dosages
        self.size = dosages.shape[1]
        self.samples = [f"s{sample}" for sample in range(self.size)]

    def snp(self, gene, choose=numpy.argmax):
        """The gene's commonest SNP, or with argmin its rarest."""
        snps = self.dosages[gene * SNPS_IN_GENE : (gene + 1) * SNPS_IN_GENE]
        return snps[choose(snps.var(axis=1))].astype(float)

    def summed(self, genes, choose=numpy.argmax):
        """With the variance 1."""
        return standard(sum(standard(self.snp(gene, choose)) for gene in genes))

    def interaction(self, chi_square):
        first, second = (standard(self.snp(gene)) for gene in PLANTED)
        return (chi_square / self.size) ** 0.5 * standard(first * second)

    def write(self):
        variants, ranges = [], []
        for gene in range(GENES):
            chromosome, place = divmod(gene, GENES // CHROMOSOMES)
            start = 1 + 5_000_000 * place
            variants += (f"{chromosome + 1} g{gene}_{snp} 0 {start + snp} A G\n" for snp in range(SNPS_IN_GENE))
            ranges.append(f"{chromosome + 1} {start} {start + SNPS_IN_GENE} g{gene}\n")
        Path("cohort.bed").write_bytes(bytes([0x6C, 0x1B, 1]) + packed(self.dosages))
        Path("cohort.bim").write_text("".join(variants))
        Path("cohort.fam").write_text("".join(f"{sample} {sample} 0 0 0 -9\n" for sample in self.samples))
        Path("cohort.genes.txt").write_text("".join(ranges))
        return ["--bfile", "cohort", "--genes", "cohort.genes.txt"]


def haplotypes(count, random):
    return numpy.vstack([founder_haplotypes(count, random) for _ in range(GENES)])


def unrelated(size, random):
    both = haplotypes(2 * size, random)
    return Cohort(both[:, :size] + both[:, size:])


def drifted(size, groups, fst, copies, random):
    """Unlinked SNPs whose frequencies differ between equal groups. With one copy, the samples are inbred."""
    common = random.uniform(0.15, 0.85, (GENES * SNPS_IN_GENE, 1))
    shape = (1 - fst) / fst
    frequencies = random.beta(common * shape, (1 - common) * shape, (len(common), groups))
    group = numpy.arange(size) * groups // size
    return Cohort((2 // copies * random.binomial(copies, frequencies[:, group])).astype(numpy.uint8)), group


def counts(random):
    cohort = unrelated(8000, random)
    log_mean = 1.5 + 0.5 * cohort.summed(CAUSAL[:4])
    return cohort, (), lambda added: random.poisson(numpy.exp(log_mean + 0.55 * added))


def measured_exponential(random):
    cohort = unrelated(10_000, random)

    def draw(added):
        logarithm = 0.6 * cohort.summed(CAUSAL[:4]) + 0.4 * (added + random.normal(size=cohort.size))
        return numpy.exp(logarithm) + 0.3 * random.normal(size=cohort.size)

    return cohort, (), lambda added: draw(1.5 * added)


def grades(random):
    cohort = unrelated(20_000, random)

    def draw(added):
        liability = 1.5 * cohort.summed(CAUSAL[:3], numpy.argmin) + 1.2 * added + random.normal(size=cohort.size)
        return numpy.digitize(liability, numpy.quantile(liability, [0.2, 0.4, 0.6, 0.8]))

    return cohort, (), draw


def many_small_factors(random):
    cohort = unrelated(20_000, random)

    def draw(added):
        logarithm = 0.5 * cohort.summed(CAUSAL[:12]) + 0.2 * added
        return numpy.exp(logarithm) + 0.25 * random.normal(size=cohort.size)

    return cohort, (), draw


def levelling_cross(random):
    size, snps = 3000, GENES * SNPS_IN_GENE
    crossovers = random.random((snps, size)) < 0.01
    crossovers[:: snps // CHROMOSOMES] = random.random((CHROMOSOMES, size)) < 0.5
    cohort = Cohort((2 * (crossovers.cumsum(axis=0) % 2)).astype(numpy.uint8))

    def draw(added):
        potential = 0.5 + cohort.summed(CAUSAL[:4]) + 0.4 * added
        return numpy.tanh(0.7 * potential) + 0.15 * random.normal(size=size)

    return cohort, (), draw


def status(logit, random):
    return (logit + random.logistic(size=len(logit)) > 0).astype(float)


def phenocopies(random):
    cohort = unrelated(20_000, random)

    def draw(added):
        genetic = status(-2.5 + 2.2 * cohort.summed(CAUSAL[:2]) + 5 * added, random)
        return numpy.maximum(genetic, random.random(cohort.size) < 0.1)

    return cohort, (), draw


def dominant_gene(random):
    """All cases are kept, and as many controls."""
    cohort = unrelated(60_000, random)
    logit = -5 + 3.5 * (cohort.snp(CAUSAL[1]) > 0) + 1.2 * cohort.summed([CAUSAL[0], CAUSAL[2]])
    logit -= numpy.quantile(logit, 0.85) + 1

    def draw(added):
        cases = status(logit + 5.5 * added, random)
        controls = random.permutation(numpy.flatnonzero(cases == 0))
        cases[controls[int(cases.sum()) :]] = numpy.nan
        return cases

    return cohort, (), draw


def two_ancestries(random):
    cohort, group = drifted(3000, groups=2, fst=0.2, copies=2, random=random)
    snp = cohort.snp(CAUSAL[1])
    in_one_group = numpy.where(group == 0, snp - snp[group == 0].mean(), 0)
    return cohort, KINSHIP, lambda added: 1.2 * in_one_group + 1.1 * added + random.normal(size=cohort.size)


def mismapped(random):
    """Two SNPs of one locus have r2 = 0.16, and an untyped allele lies on the haplotype that has both."""
    cohort = unrelated(10_000, random)
    drawn = random.choice(4, (2, cohort.size), p=[0.35, 0.15, 0.15, 0.35])
    for gene, alleles in ((CAUSAL[1], drawn & 1), (CAUSAL[4], drawn >> 1)):
        cohort.dosages[gene * SNPS_IN_GENE] = alleles.sum(axis=0)
    untyped = (drawn == 3).sum(axis=0)
    return cohort, (), lambda added: 1.2 * untyped + added + random.normal(size=cohort.size)


def two_tails(random):
    """The highest and the lowest tenth of the trait are genotyped."""
    cohort = unrelated(15_000, random)

    def draw(added):
        trait = 0.6 * cohort.summed(CAUSAL[:3], numpy.argmin) + 1.3 * added + random.normal(size=cohort.size)
        low, high = numpy.quantile(trait, [0.1, 0.9])
        return numpy.where((trait < low) | (trait > high), trait, numpy.nan)

    return cohort, (), draw


def inbred_panel(random):
    """Every SNP has a small effect, three have large ones, and each of six groups has a mean of its own."""
    cohort, group = drifted(1200, groups=6, fst=0.3, copies=1, random=random)

    def draw(added):
        polygenic = standard(random.normal(size=len(cohort.dosages)) @ cohort.dosages)
        genetic = polygenic + 0.7 * cohort.summed(CAUSAL[:3]) + random.normal(size=6)[group]
        return genetic + 1.5 * added + random.normal(size=cohort.size)

    return cohort, KINSHIP, draw


def unlike_groups(random):
    """One gene has another effect in each of ten groups of inbred lines."""
    cohort, group = drifted(1200, groups=10, fst=0.3, copies=1, random=random)
    effects = random.normal(size=10)[group] * standard(cohort.snp(CAUSAL[1]))
    return cohort, KINSHIP, lambda added: effects + 1.5 * added + random.normal(size=cohort.size)


def duplicates(random):
    """A fifth of the people are entered twice, with their trait."""
    people = unrelated(1000, random)
    rows = numpy.concatenate([numpy.arange(people.size), numpy.arange(200)])
    cohort = Cohort(people.dosages[:, rows])

    def draw(added):
        polygenic = standard(random.normal(size=len(people.dosages)) @ people.dosages)
        return (polygenic + random.normal(size=people.size))[rows] + 1.5 * added

    return cohort, KINSHIP, draw


KINDS = {
    "counts, whose log mean is additive": counts,
    "exp of an additive trait, plus noise of measurement": measured_exponential,
    "an additive liability cut into five grades": grades,
    "exp of a sum of twelve small effects": many_small_factors,
    "a cross whose growth levels off": levelling_cross,
    "a disease with some cases of another cause": phenocopies,
    "a dominant disease gene, in a sample of half cases": dominant_gene,
    "a SNP that acts in one of two ancestries, with kinship": two_ancestries,
    "one locus mapped to two chromosomes": mismapped,
}

DESIGNS = {
    "only the trait's two tails are genotyped": two_tails,
    "inbred lines in six groups, with kinship": inbred_panel,
    "ten groups, in each of which one gene has another effect": unlike_groups,
    "a fifth of the samples twice, with kinship": duplicates,
}
