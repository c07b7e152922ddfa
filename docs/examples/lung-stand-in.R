# Writes a synthetic stand-in for the lung-cancer data of Fei and Li (2021):
# 1,459 people, 6,829 SNPs, their interactions with smoking, and five
# covariates, 13,663 predictors in all.
#   Rscript lung-stand-in.R lung.csv

set.seed(1)
n <- 1459
count <- 6829

# Neighbouring SNPs are in linkage, and minor alleles run from 5% to 50%.
haplotypes <- function(frequencies) {
  noise <- matrix(rnorm(n * count), count)
  latent <- stats::filter(0.6 * noise, 0.8, method = "recursive")
  t(matrix(latent, count) < qnorm(frequencies))
}
frequencies <- runif(count, 0.05, 0.5)
snps <- haplotypes(frequencies) + haplotypes(frequencies)
colnames(snps) <- paste0("snp", seq_len(count))

smoke <- rbinom(n, 1, 0.78)
interactions <- snps * smoke
colnames(interactions) <- paste0("smoke_", colnames(snps))
covariates <- cbind(
  age = round(rnorm(n, 60, 10.7)), male = rbinom(n, 1, 0.39),
  white = rbinom(n, 1, 0.95), education = rbinom(n, 2, 0.75), smoke
)

signals <- interactions[, c(100, 2000, 4000)]
risk <- 0.9 * smoke + signals %*% rep(0.8, 3)
y <- rbinom(n, 1, plogis(risk - mean(risk)))
write.csv(cbind(y, covariates, snps, interactions),
          commandArgs(trailingOnly = TRUE)[1], row.names = FALSE)
