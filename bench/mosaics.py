"""Cohorts of any size with real genes, and the yardsticks for scans of them."""
import csv
import json
import statistics
import subprocess
from pathlib import Path

from process import measure
from scans import scan_once
from table import options

SIGNAL = "--main-effects 50 --planted-pairs 3 --model single-snp --coefficients -0.39,-0.39,0.65".split()


def cohort(copies, samples, *more, genes=None):
    folder = options.data / "geuvadis"
    source = ["--haplotypes", folder / "chr22.vcf.gz", "--genes", genes or folder / "genes.txt"]
    size = ["--copies", str(copies), "--samples", str(samples)]
    measure([options.spa3g, "simulate", *source, *size, *more, "--out", "cohort"])
    return ["--bfile", "cohort", "--genes", "cohort.genes.txt"]


def scan(*arguments, screen="robust", program=None):
    return scan_once(*arguments, "--screen", screen, beside_mapped=True, program=program)


def read_table(text):
    return list(csv.DictReader(text.splitlines(), delimiter="\t"))


def gigaflop(inputs, samples):
    """2 n k1 k2 over all pairs. Each gene's k comes from a scan that pairs it with one other."""
    genes = [line.split()[3] for line in Path("cohort.genes.txt").read_text().splitlines()]
    partners = zip(genes[::2], genes[1::2] + genes[:1])
    Path("pairs.txt").write_text("".join(f"{first} {second}\n" for first, second in partners))
    scan(*inputs, "--pairs", "pairs.txt", "--keep-p", "1")
    rows = read_table(subprocess.check_output([options.spa3g, "export", "run"], text=True))
    axes = {pair[f"gene{side}"]: int(pair[f"axes{side}"]) for pair in rows for side in "12"}.values()
    return 1e-9 * samples * (sum(axes) ** 2 - sum(count**2 for count in axes))


def planted_and_supported():
    planted = json.loads(Path("cohort.truth.json").read_text())["planted_pairs"]
    hits = read_table(Path("run/hits.tsv").read_text())
    supported = [{hit["gene1"], hit["gene2"]} for hit in hits if hit["verdict"] == "supported"]
    return len(planted), sum({pair["gene1"], pair["gene2"]} in supported for pair in planted)


def snp_pair_rate(samples, snps, seconds):
    return samples * snps * (snps - 1) / 2 / seconds


def write_status():
    """The upper half of the cohort's trait are the cases, in PLINK's coding."""
    rows = read_table(Path("cohort.traits.tsv").read_text())
    middle = statistics.median(float(sample["trait"]) for sample in rows)
    lines = (f"{sample['FID']} {sample['IID']} {1 + (float(sample['trait']) > middle)}\n" for sample in rows)
    Path("status.txt").write_text("FID IID status\n" + "".join(lines))


def boost_rate(samples):
    """In sample-SNP-pairs a second, on the first copy of the chromosome."""
    write_status()
    first_copy = ["--bfile", "cohort", "--allow-extra-chr", "--chr", "22_c1", "--pheno", "status.txt", "--allow-no-sex"]
    measure(["plink1.9", *first_copy, "--make-bed", "--out", "copy"])
    boost = ["--bfile", "copy", "--allow-extra-chr", "--allow-no-sex", "--thin-count", "10000", "--seed", "1"]
    seconds, _ = measure(["plink1.9", *boost, "--fast-epistasis", "boost", "--threads", "2", "--out", "peer"])
    return snp_pair_rate(samples, 10_000, seconds)


def expression_inputs():
    folder = options.data / "geuvadis"
    inputs = ["--vcf", folder / "chr22.vcf.gz", "--genes", folder / "genes.txt", "--covar", folder / "covariates.tsv"]
    return [*inputs, "--pheno", folder / "expression.tsv", "--all-traits"]


def folder_bytes():
    return sum(path.stat().st_size for path in Path("run").rglob("*"))
