# This example fits the files of docs/tutorial.md. Paths are relative to where Snakemake runs.
spa3g: spa3g
out: results
shares: 4
threads: 1

# What each step asks a cluster for. `spa3g plan` estimates the scan's memory and time.
memory_mb: 8000
minutes: 240

# The options of `spa3g plan`, without their dashes.
discovery:
  bfile: people
  genes: people.genes.txt
  pheno: people.traits.tsv
  covar: people.covariates.tsv
  keep: first.txt
  kinship: auto
  screen: omnibus

# For each further cohort, the options of `spa3g replicate`. Leave this out to end with the scan.
replication:
  second:
    bfile: people
    genes: people.genes.txt
    pheno: people.traits.tsv
    covar: people.covariates.tsv
    remove: first.txt
    kinship: auto
