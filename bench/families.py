"""A cohort of siblings with polygenic traits, as PLINK files."""
from pathlib import Path

import numpy

from null_traits import standard

SIBLINGS = 4
CHROMOSOMES = 20
SNPS_IN_GENE = 10
HERITABILITY = 0.5
PREVALENCE = 0.1

# The chances that a SNP keeps its neighbour's lot, and of a crossover between two genes.
LINKAGE = 0.7
CROSSOVER = 0.015

CODE_OF_DOSAGE = numpy.array([3, 2, 0], numpy.uint8)


def founder_haplotypes(count, random):
    """Of one gene, one row a SNP."""
    lots = random.random((SNPS_IN_GENE, count), numpy.float32)
    for snp in range(1, SNPS_IN_GENE):
        lots[snp] = numpy.where(random.random(count, numpy.float32) < LINKAGE, lots[snp - 1], lots[snp])
    return (lots < random.uniform(0.1, 0.5, (SNPS_IN_GENE, 1))).astype(numpy.uint8)


def genes_of_siblings(samples, genes, random, related):
    """Yields each gene's chromosome and dosages. Only the first `related` samples have siblings."""
    place = numpy.arange(samples)
    family = numpy.where(place < related, place // SIBLINGS, place - related + related // SIBLINGS)
    first_haplotype = family * 4 + numpy.array([[0], [2]])
    for chromosome in range(1, CHROMOSOMES + 1):
        strands = random.random((2, samples)) < 0.5
        for _ in range(genes // CHROMOSOMES):
            strands ^= random.random((2, samples), numpy.float32) < CROSSOVER
            haplotypes = founder_haplotypes(4 * (family[-1] + 1), random)
            paternal, maternal = first_haplotype + strands
            yield chromosome, haplotypes.take(paternal, axis=1) + haplotypes.take(maternal, axis=1)


def packed(dosages):
    codes = CODE_OF_DOSAGE[dosages]
    return (codes[:, 0::4] | codes[:, 1::4] << 2 | codes[:, 2::4] << 4 | codes[:, 3::4] << 6).tobytes()


def write_genotypes(samples, snps, random, related=None):
    """Returns the sum of all SNPs' small effects, and each gene's first SNP."""
    polygenic, first_snps, variants, ranges = numpy.zeros(samples), [], [], []
    with open("families.bed", "wb") as bed:
        bed.write(bytes([0x6C, 0x1B, 1]))
        genes = genes_of_siblings(samples, snps // SNPS_IN_GENE, random, related or samples)
        for gene, (chromosome, dosages) in enumerate(genes):
            bed.write(packed(dosages))
            polygenic += random.standard_normal(SNPS_IN_GENE, numpy.float32) @ dosages
            first_snps.append(dosages[0].copy())
            start = 1 + 1_000_000 * (gene % (snps // SNPS_IN_GENE // CHROMOSOMES))
            variants += (f"{chromosome} g{gene}_{snp} 0 {start + snp} A G\n" for snp in range(SNPS_IN_GENE))
            ranges.append(f"{chromosome} {start} {start + SNPS_IN_GENE} g{gene}\n")
    Path("families.bim").write_text("".join(variants))
    Path("families.genes.txt").write_text("".join(ranges))
    Path("families.fam").write_text("".join(f"f{sample // SIBLINGS} s{sample} 0 0 0 -9\n" for sample in range(samples)))
    return standard(polygenic), first_snps


def write_families(samples, snps, pairs, noncentrality, related=None):
    """The traits are `trait` and `disease`, its upper tenth. Returns the inputs of a scan, and the planted pairs."""
    random = numpy.random.default_rng(samples)
    polygenic, first_snps = write_genotypes(samples, snps, random, related)
    trait = HERITABILITY**0.5 * polygenic + (1 - HERITABILITY) ** 0.5 * random.normal(size=samples)
    step = len(first_snps) // (2 * pairs)
    planted = [(pair * step, (pair + pairs) * step) for pair in range(pairs)]
    for first, second in planted:
        product = standard(first_snps[first]) * standard(first_snps[second])
        trait += (noncentrality / samples) ** 0.5 * standard(product)

    disease = 1 + (trait > numpy.quantile(trait, 1 - PREVALENCE))
    rows = (f"f{sample // SIBLINGS} s{sample} {trait[sample]:.6f} {disease[sample]}\n" for sample in range(samples))
    Path("families.traits.txt").write_text("FID IID trait disease\n" + "".join(rows))
    inputs = ["--bfile", "families", "--genes", "families.genes.txt", "--pheno", "families.traits.txt"]
    return inputs, [(f"g{first}", f"g{second}") for first, second in planted]
