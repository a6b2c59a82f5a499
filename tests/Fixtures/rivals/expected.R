# Writes expected.tsv from the small cohort, with nothing but lm, anova and prcomp. Run it in this folder: Rscript expected.R
small <- function(name) file.path("..", "small", name)
bim <- read.table(small("small.bim"))
genes <- read.table(small("genes.txt"), col.names = c("chr", "start", "end", "name"))
samples <- read.table(small("small.fam"))[[2]]
read_samples <- function(name) { table <- read.delim(small(name)); table[match(samples, table$IID), ] }
y <- read_samples("traits.tsv")$height
covariates <- read_samples("covariates.tsv")
bytes <- as.integer(readBin(small("small.bed"), "raw", 1e6))[-(1:3)]
codes <- matrix(t(outer(bytes, 4^(0:3), `%/%`) %% 4), ncol = nrow(bim))[seq_along(samples), ]
dosages <- matrix(c(2, NA, 1, 0)[codes + 1], nrow = length(samples))

gene <- function(name) {
  range <- genes[genes$name == name, ]
  g <- dosages[, bim[[1]] == range$chr & bim[[4]] >= range$start & bim[[4]] <= range$end, drop = FALSE]
  g[, apply(g, 2, var) > 0, drop = FALSE]
}
components <- function(g, share) {
  pca <- prcomp(g)
  pca$x[, seq_len(which(cumsum(pca$sdev^2) > share * sum(pca$sdev^2))[1]), drop = FALSE]
}
products <- function(a, b) a[, rep(seq_len(ncol(a)), ncol(b)), drop = FALSE] * b[, rep(seq_len(ncol(b)), each = ncol(a)), drop = FALSE]
p_values <- function(x, mains, product) {
  full <- lm(y ~ x + mains + product)
  c(anova(lm(y ~ x), full)[2, "Pr(>F)"], anova(lm(y ~ x + mains), full)[2, "Pr(>F)"])
}
bonferroni <- function(p) if (all(is.na(p))) NA else min(1, min(p, na.rm = TRUE) * sum(!is.na(p)))

rows <- NULL
for (adjusted in c("no", "yes")) for (pair in combn(genes$name, 2, simplify = FALSE)) {
  x <- model.matrix(if (adjusted == "yes") ~ age + sex + site else ~ 1, covariates)
  g1 <- gene(pair[1]); g2 <- gene(pair[2])
  u1 <- components(g1, 0.85); u2 <- components(g2, 0.85)
  single <- apply(expand.grid(seq_len(ncol(g1)), seq_len(ncol(g2))), 1, function(s) p_values(x, cbind(g1[, s[1]], g2[, s[2]]), g1[, s[1]] * g2[, s[2]]))
  p <- rbind(PartialPca = p_values(x, cbind(g1, g2), u1[, 1] * u2[, 1]), FullPca = p_values(x, cbind(u1, u2), products(u1, u2)), SingleSnp = apply(single, 1, bonferroni))
  rows <- rbind(rows, data.frame(covariates = adjusted, gene1 = pair[1], gene2 = pair[2], rival = rownames(p), p_overall = signif(p[, 1], 11), p_interaction = signif(p[, 2], 11)))
}
write.table(rows, "expected.tsv", sep = "\t", quote = FALSE, row.names = FALSE)
