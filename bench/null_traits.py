"""Traits in which no two genes interact, drawn on given genotypes."""
from pathlib import Path

import numpy

DOSAGE_OF_CODE = numpy.array([2, numpy.nan, 1, 0])
COMMON = 0.1
MAIN_EFFECTS = 3


class Genotypes:
    """A PLINK file set, and the common SNPs from which traits take their causes."""

    def __init__(self, prefix):
        self.prefix = prefix
        self.samples = [line.split()[1] for line in Path(f"{prefix}.fam").read_text().splitlines()]
        variants = [line.split() for line in Path(f"{prefix}.bim").read_text().splitlines()]
        self.names = [variant[1] for variant in variants]
        self.places = [(variant[0], int(variant[3])) for variant in variants]
        self.bed = numpy.memmap(f"{prefix}.bed", numpy.uint8, "r", offset=3).reshape(len(variants), -1)

    def dosages(self, index):
        """Of the minor allele."""
        codes = (self.bed[index][:, None] >> numpy.array([0, 2, 4, 6])) & 3
        values = DOSAGE_OF_CODE[codes.ravel()[: len(self.samples)]]
        values[numpy.isnan(values)] = numpy.nanmean(values)
        return values if values.mean() <= 1 else 2 - values

    def choose_causal(self, typed, untyped):
        self.typed = self.common(typed)
        self.untyped = self.common(untyped)
        standardised = numpy.array([standard(snp) for snp in self.typed])
        components = numpy.linalg.svd(standardised, full_matrices=False)[2]
        self.ancestry = [standard(component) for component in components[:3]]

    def common(self, indices):
        return [snp for snp in map(self.dosages, indices) if snp.mean() >= 2 * COMMON]


def write_table(path, genotypes, columns):
    names = [f"c{index}" for index in range(len(columns))]
    with open(path, "w") as file:
        print("IID", *names, file=file)
        for sample, values in zip(genotypes.samples, numpy.transpose(columns)):
            print(sample, *("NA" if numpy.isnan(value) else f"{value:.8g}" for value in values), file=file)


def standard(values):
    return (values - values.mean()) / values.std()


def pick(snps, random):
    return snps[random.integers(len(snps))]


def noise(genotypes, random):
    return random.normal(size=len(genotypes.samples))


def main_effects(genotypes, random):
    """Each explains about 7% of a trait whose errors have the variance 1."""
    return sum(0.3 * standard(pick(genotypes.typed, random)) for _ in range(MAIN_EFFECTS))


def normal(genotypes, random):
    return main_effects(genotypes, random) + noise(genotypes, random)


def skewed(genotypes, random):
    return main_effects(genotypes, random) + standard(numpy.exp(noise(genotypes, random)))


def exponentiated(genotypes, random):
    return numpy.exp(normal(genotypes, random))


def heavy_tailed(genotypes, random):
    return main_effects(genotypes, random) + random.standard_t(3, len(genotypes.samples)) / 3**0.5


def floored(genotypes, random):
    """Half of the samples are at zero."""
    return numpy.maximum(0, 2 * main_effects(genotypes, random) + noise(genotypes, random))


def dominant(genotypes, random):
    carriers = pick(genotypes.typed, random) > 0.5
    return standard(carriers) + noise(genotypes, random)


def unequal_variances(genotypes, random):
    return noise(genotypes, random) * (1 + pick(genotypes.typed, random))


def untyped_variant(genotypes, random):
    return standard(pick(genotypes.untyped, random)) + noise(genotypes, random)


def gene_by_ancestry(genotypes, random):
    ancestry = genotypes.ancestry[0]
    product = standard(pick(genotypes.typed, random)) * ancestry
    return 0.5 * ancestry + 0.7 * standard(product) + noise(genotypes, random)


def disease(genotypes, random, prevalence, odds_ratio, matched=False):
    """Where matched, all controls but one for each case are missing."""
    logit = numpy.log(odds_ratio) * sum(pick(genotypes.typed, random) for _ in range(MAIN_EFFECTS))
    liability = logit + random.logistic(size=len(logit))
    status = (liability > numpy.quantile(liability, 1 - prevalence)).astype(float)
    if matched:
        controls = random.permutation(numpy.flatnonzero(status == 0))
        status[controls[int(status.sum()) :]] = numpy.nan
    return status


def polygenic_disease(snps, random, prevalence):
    """Half of the liability's variance comes from all the SNPs, which are one row each."""
    liability = standard(random.normal(size=len(snps)) @ snps) + random.normal(size=snps.shape[1])
    return (liability > numpy.quantile(liability, 1 - prevalence)).astype(float)


def recessive_disease(genotypes, random):
    """The two genes add on the scale of log odds."""
    logit = -4 + 4.5 * (pick(genotypes.typed, random) > 1.5) + 1.4 * pick(genotypes.typed, random)
    return (logit + random.logistic(size=len(logit)) > 0).astype(float)


QUANTITATIVE = {
    "normal": normal,
    "skewed": skewed,
    "additive in its logarithm": exponentiated,
    "heavy-tailed": heavy_tailed,
    "dominant": dominant,
    "variance by genotype": unequal_variances,
    "a large untyped variant": untyped_variant,
    "gene by ancestry": gene_by_ancestry,
    "floored at zero": floored,
}
